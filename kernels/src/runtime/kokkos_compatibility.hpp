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

}  // namespace dualdyn
