#pragma once

#include <type_traits>

#include <Kokkos_Core.hpp>

// All that differs between Kokkos 3.4 and 5.

namespace dualdyn {

#if KOKKOS_VERSION >= 30700
inline constexpr const char* kokkos_threads_option = "--kokkos-num-threads=";
#else
inline constexpr const char* kokkos_threads_option = "--kokkos-threads=";
#endif

template <class Space>
bool is_same_instance([[maybe_unused]] const Space& a, [[maybe_unused]] const Space& b) {
#if KOKKOS_VERSION >= 40100
  return a == b;
#else
  // Only a GPU has instances there, and waiting for one is always safe.
  return std::is_same_v<Space, Kokkos::DefaultHostExecutionSpace>;
#endif
}

/// Older versions do not tell. They can start again, but on a GPU that aborts.
inline bool kokkos_has_ended_for_good([[maybe_unused]] bool has_started) {
#if KOKKOS_VERSION >= 30700
  return Kokkos::is_finalized();
#else
  return has_started &&
         !std::is_same_v<Kokkos::DefaultExecutionSpace, Kokkos::DefaultHostExecutionSpace>;
#endif
}

/// Host memory that a GPU can copy to and from without a stop on the way.
#if KOKKOS_VERSION >= 40000
using PinnedSpace = Kokkos::SharedHostPinnedSpace;
#elif defined(KOKKOS_ENABLE_CUDA)
using PinnedSpace = Kokkos::CudaHostPinnedSpace;
#else
using PinnedSpace = Kokkos::HostSpace;
#endif

/// Kokkos 3 keeps its pool of OpenMP threads in the thread that has started it.
inline bool kokkos_serves_this_thread() {
#if KOKKOS_VERSION < 30700 && defined(KOKKOS_ENABLE_OPENMP)
  return Kokkos::OpenMP::impl_is_initialized();
#else
  return true;
#endif
}

}  // namespace dualdyn
