#pragma once

#include <memory>

#include "runtime/communicator.hpp"

namespace dualdyn {

/// Starts MPI if a launcher such as mpirun or srun has started this program, and ends it.
class MpiSession {
 public:
  /// Throws InputError if that launcher runs several copies that would not be one job.
  MpiSession();
  ~MpiSession();
  MpiSession(const MpiSession&) = delete;
  MpiSession& operator=(const MpiSession&) = delete;

  /// This process alone without a launcher.
  const std::shared_ptr<const Communicator>& world() const { return world_; }

 private:
  bool started_ = false;
  std::shared_ptr<const Communicator> world_;
};

/// The threads that leave the other ranks of this node their share of the CPUs that it may use; 0
/// if the choice is the environment's, or this process is alone. All ranks must call it.
int threads_per_rank(const Communicator& ranks);

}  // namespace dualdyn
