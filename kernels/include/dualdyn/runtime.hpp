#pragma once

#include <string>
#include <vector>

namespace dualdyn {

/// Starts Kokkos unless it is running, and ends it only if it has started it.
///
/// A host that starts Kokkos itself needs none. Without either, the first Solver, Operators or
/// DualMass starts Kokkos, which then ends when the program does.
class Runtime {
 public:
  /// `threads` = 0 leaves the choice to `options` (--kokkos-*) and the environment. Throws
  /// InputError if Kokkos does not start.
  explicit Runtime(int threads = 0, std::vector<std::string> options = {});
  ~Runtime();
  Runtime(const Runtime&) = delete;
  Runtime& operator=(const Runtime&) = delete;

 private:
  bool started_;
};

/// Such as "0.1.0 (Kokkos 3.4.1, OpenMP, AVX2, MPI)".
std::string version();

}  // namespace dualdyn
