#include "commands/mpi_session.hpp"

#include <cstdlib>
#include <vector>

#if DUALDYN_MPI
#include <mpi.h>
#endif

#include <dualdyn/error.hpp>

#include "process/launcher.hpp"
#include "programs/cpu_set.hpp"

namespace dualdyn {
namespace {

[[noreturn]] void refuse_copies(const Launcher& launcher, const std::string& reason) {
  throw InputError(
      "a launcher has started several copies (" + launcher.evidence + "), but " + reason +
      ". If each is meant as a job of its own, with its own --output, set DUALDYN_ALONE=1");
}

}  // namespace

#if DUALDYN_MPI
MpiSession::MpiSession() : world_(std::make_shared<Communicator>()) {
  // Without a launcher MPI_Init would start a daemon, which takes a third of a second.
  const std::optional<Launcher> launcher = find_launcher();
  if (!launcher) return;
  const std::string foreign =
      "this program's MPI does not see them as one job; start it with that MPI's own mpiexec, or "
      "with srun --mpi=pmix or --mpi=pmi2";
#if defined(OPEN_MPI)
  if (launcher->slurm_alone) refuse_copies(*launcher, foreign);
  // That part of Open MPI 4 aborts on a long path, and checkpoints have no use for it.
  setenv("OMPI_MCA_sharedfp", "^lockedfile", 0);
#endif
  int provided = 0;
  int size = 0;
  MPI_Init_thread(nullptr, nullptr, MPI_THREAD_FUNNELED, &provided);
  MPI_Comm_size(MPI_COMM_WORLD, &size);
  const bool apart = launcher->several && size == 1;
  if (apart || provided < MPI_THREAD_FUNNELED) {
    MPI_Finalize();
    if (apart) refuse_copies(*launcher, foreign);
    throw ResourceError("this MPI does not allow threads beside it (MPI_THREAD_FUNNELED)");
  }
  started_ = true;
  world_ = std::make_shared<Communicator>(make_mpi_transport(MPI_Comm_c2f(MPI_COMM_WORLD)));
}
#else
MpiSession::MpiSession() : world_(std::make_shared<Communicator>()) {
  if (const std::optional<Launcher> launcher = find_launcher(); launcher && launcher->several)
    refuse_copies(*launcher,
                  "this build has no MPI; run it as one process, or build with DUALDYN_MPI=ON");
}
#endif

MpiSession::~MpiSession() {
  if (!started_) return;
  world_.reset();
#if DUALDYN_MPI
  MPI_Finalize();
#endif
}

int threads_per_rank(const Communicator& ranks) {
  if (ranks.alone()) return 0;
  const std::vector<int> cpus = own_cpus();
  std::vector<int> users(static_cast<std::size_t>(ranks.largest(cpus.empty() ? 0 : cpus.back())) +
                         1);
  for (const int cpu : cpus) users[cpu] = 1;
  ranks.sum_on_node(users);
  for (const char* name : {"OMP_NUM_THREADS", "KOKKOS_NUM_THREADS"}) {
    if (std::getenv(name) != nullptr) return 0;
  }
  return fair_threads(cpus, users);
}

}  // namespace dualdyn
