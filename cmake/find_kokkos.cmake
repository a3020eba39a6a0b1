find_package(Kokkos QUIET)
if(NOT Kokkos_FOUND)
  message(FATAL_ERROR
    "Kokkos was not found. Install it with -DKokkos_ENABLE_OPENMP=ON (https://kokkos.org) and "
    "set Kokkos_ROOT to its prefix. On Debian 12, ./dev build does that for you.")
endif()
message(STATUS "Kokkos ${Kokkos_VERSION} (${Kokkos_DEVICES}) from ${Kokkos_DIR}")
if(NOT Kokkos_ENABLE_OPENMP AND NOT "OPENMP" IN_LIST Kokkos_DEVICES)
  message(WARNING
    "This Kokkos has no OpenMP back end, so dualdyn will use one thread. "
    "Set Kokkos_ROOT to a build with -DKokkos_ENABLE_OPENMP=ON.")
endif()
