#include "process/launcher.hpp"

#include <cstdlib>
#include <initializer_list>

namespace dualdyn {
namespace {

struct Variable {
  std::string assignment;
  long value;
};

/// The first of them that is set.
std::optional<Variable> first_variable(std::initializer_list<const char*> names) {
  for (const char* name : names) {
    if (const char* text = std::getenv(name))
      return Variable{std::string(name) + "=" + text, std::strtol(text, nullptr, 10)};
  }
  return std::nullopt;
}

}  // namespace

std::optional<Launcher> find_launcher() {
  if (const auto alone = first_variable({"DUALDYN_ALONE"}); alone && alone->value == 1)
    return std::nullopt;
  // Within a job of Slurm, mpirun starts its daemons as a step. So its own variables come first.
  const auto size =
      first_variable({"OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "MV2_COMM_WORLD_SIZE", "MPI_LOCALNRANKS",
                      "PALS_LOCAL_SIZE", "FLUX_JOB_SIZE", "SLURM_STEP_NUM_TASKS"});
  const auto rank =
      first_variable({"OMPI_COMM_WORLD_RANK", "PMIX_RANK", "PMI_RANK", "PMI_ID", "PALS_RANKID"});
  // A job of one task needs no MPI, which might not start under that launcher.
  const auto tasks = first_variable({"OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "MV2_COMM_WORLD_SIZE"});
  const auto step = first_variable({"SLURM_STEP_NUM_TASKS"});
  if (tasks && tasks->value == 1 && step && step->value == 1) return std::nullopt;
  const bool managed = rank || (size && size->assignment.rfind("SLURM", 0) != 0);
  if (size && size->value > 1) return Launcher{size->assignment, true, !managed};
  if (rank) return Launcher{rank->assignment, rank->value > 0};
  return std::nullopt;
}

}  // namespace dualdyn
