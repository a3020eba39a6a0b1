#pragma once

#include <optional>
#include <string>

namespace dualdyn {

/// What the environment tells of the program that has started this one.
struct Launcher {
  std::string evidence;      ///< such as "PMI_SIZE=4"
  bool several = false;      ///< whether it has started other copies too
  bool slurm_alone = false;  ///< whether it is srun without a process manager for MPI
};

/// Nothing without a launcher, or if DUALDYN_ALONE=1 says that each copy is a job of its own.
std::optional<Launcher> find_launcher();

}  // namespace dualdyn
