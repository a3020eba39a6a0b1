#pragma once

#include <optional>

#include <dualdyn/field.hpp>

namespace dualdyn {

/// Where a model is computed.
struct Placement {
  /// The instance that its kernels go to; Kokkos's default one if absent.
  std::optional<ExecutionSpace> space{};

  /// MPI_Comm_c2f of the communicator whose ranks share the model; this process alone if absent.
  /// They must all give the same model, and make the same calls. An error on one is thrown on all.
  std::optional<int> communicator{};
};

}  // namespace dualdyn
