#pragma once

#include <string>
#include <vector>

namespace dualdyn {

/// Starts Kokkos for a program of ours, and ends it. It must outlive all that holds a Field.
class KokkosScope {
 public:
  /// `threads` = 0 leaves the choice to `options` (--kokkos-*) and the environment.
  explicit KokkosScope(int threads = 0, std::vector<std::string> options = {});
  ~KokkosScope();
  KokkosScope(const KokkosScope&) = delete;
  KokkosScope& operator=(const KokkosScope&) = delete;
};

bool kokkos_is_running();

/// The execution space of the kernels, such as "OpenMP".
std::string backend_name();

/// The SIMD instructions of the lane kernels, such as "AVX2"; "none" in a build for a GPU.
std::string lane_instructions();

std::string kokkos_version();

}  // namespace dualdyn
