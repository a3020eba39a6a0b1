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

# The targets of Debian 12's package name an include folder that does not exist.
foreach(target Kokkos::kokkos Kokkos::kokkoscore Kokkos::kokkoscontainers Kokkos::kokkosalgorithms)
  if(TARGET ${target})
    get_target_property(folders ${target} INTERFACE_INCLUDE_DIRECTORIES)
    if("/usr/lib/include" IN_LIST folders AND NOT EXISTS /usr/lib/include)
      list(TRANSFORM folders REPLACE "^/usr/lib/include$" /usr/include/trilinos)
      set_target_properties(${target} PROPERTIES INTERFACE_INCLUDE_DIRECTORIES "${folders}")
    endif()
  endif()
endforeach()
