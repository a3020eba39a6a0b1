# pip cannot run ./dev, so on Debian 12 this builds the same Kokkos unless one is named.
if(SKBUILD AND NOT Kokkos_DIR AND NOT Kokkos_ROOT AND NOT DEFINED ENV{Kokkos_ROOT}
   AND EXISTS /etc/os-release)
  file(STRINGS /etc/os-release release REGEX "^(ID=debian|VERSION_ID=\"12\")$")
  list(LENGTH release matches)
  if(matches EQUAL 2)
    set(Kokkos_ROOT "${PROJECT_BINARY_DIR}/kokkos")
    execute_process(COMMAND "${PROJECT_SOURCE_DIR}/cmake/debian_kokkos.sh" "${Kokkos_ROOT}"
                    COMMAND_ERROR_IS_FATAL ANY)
  endif()
endif()

# A project that has added Kokkos as a folder of its own has the target already.
if(NOT TARGET Kokkos::kokkos OR Kokkos_DIR)
  find_package(Kokkos QUIET)
endif()
if(NOT TARGET Kokkos::kokkos)
  message(FATAL_ERROR
    "Kokkos was not found. Install it with -DKokkos_ENABLE_OPENMP=ON (https://kokkos.org) and "
    "set Kokkos_ROOT to its prefix. On Debian 12, ./dev build does that for you.")
endif()
message(STATUS "Kokkos ${Kokkos_VERSION} (${Kokkos_DEVICES}) from ${Kokkos_DIR}")
get_filename_component(kokkos_prefix "${Kokkos_DIR}/../../.." ABSOLUTE)
set(kokkos_licence "${kokkos_prefix}/share/LICENSE")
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
