#pragma once

#include <Kokkos_Core.hpp>

// All that differs between Kokkos 3.4 and 5.

namespace dualdyn {

#if KOKKOS_VERSION >= 30700
inline constexpr const char* kokkos_threads_option = "--kokkos-num-threads=";
#else
inline constexpr const char* kokkos_threads_option = "--kokkos-threads=";
#endif

}  // namespace dualdyn
