include(GNUInstallDirs)
include(CMakePackageConfigHelpers)

set(examples "${PROJECT_SOURCE_DIR}/drivers/examples")

# `library` is the way from the package to libdualdyn.
function(install_python_package folder library)
  file(WRITE "${PROJECT_BINARY_DIR}/library_path.txt" "${library}")
  install(DIRECTORY drivers/python/dualdyn/ DESTINATION "${folder}" PATTERN __pycache__ EXCLUDE)
  install(FILES "${PROJECT_BINARY_DIR}/library_path.txt" DESTINATION "${folder}")
  install(DIRECTORY "${examples}" DESTINATION "${folder}" REGEX "/(embedding|__pycache__)$" EXCLUDE)
endfunction()

# A Kokkos or an MPI outside the system's folders is found where it was at the build.
set_target_properties(dualdyn_c PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)
if(DUALDYN_BUILD_DRIVERS)
  set_target_properties(dualdyn PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)
endif()

if(SKBUILD)
  if(DUALDYN_BUILD_DRIVERS)
    install(TARGETS dualdyn RUNTIME DESTINATION dualdyn/bin)
  endif()
  install(TARGETS dualdyn_c LIBRARY DESTINATION dualdyn)
  install_python_package(dualdyn libdualdyn${CMAKE_SHARED_LIBRARY_SUFFIX})
  install(FILES ${kokkos_licence} DESTINATION dualdyn/licenses/kokkos OPTIONAL)
  return()
endif()

set(config_folder "${CMAKE_INSTALL_LIBDIR}/cmake/dualdyn")
install(TARGETS dualdyn_c EXPORT dualdyn-c-targets INCLUDES DESTINATION "${CMAKE_INSTALL_INCLUDEDIR}")
install(TARGETS dualdyn_core dualdyn_kernels dualdyn_laws EXPORT dualdyn-cxx-targets
        INCLUDES DESTINATION "${CMAKE_INSTALL_INCLUDEDIR}")
foreach(language c cxx)
  install(EXPORT dualdyn-${language}-targets NAMESPACE dualdyn:: DESTINATION "${config_folder}")
endforeach()
install(DIRECTORY core/include/ kernels/include/ drivers/include/
                  "${PROJECT_BINARY_DIR}/kernels/include/" TYPE INCLUDE)
install(FILES drivers/fortran/dualdyn.f90 TYPE INCLUDE)

set(python_folder lib/python3/dist-packages/dualdyn)
file(RELATIVE_PATH library "/${python_folder}" "/${CMAKE_INSTALL_LIBDIR}/libdualdyn.so.0")
install_python_package("${python_folder}" "${library}")

if(DUALDYN_BUILD_DRIVERS)
  install(TARGETS dualdyn)
endif()
install(DIRECTORY "${examples}" DESTINATION "${CMAKE_INSTALL_DATADIR}/dualdyn" PATTERN __pycache__ EXCLUDE)
install(DIRECTORY docs TYPE DOC)
install(FILES README.md TYPE DOC)

# The Kokkos that ./dev has built lies in the checkout, so an installation takes it along.
set(kokkos_hint "${Kokkos_DIR}")
cmake_path(IS_PREFIX PROJECT_SOURCE_DIR "${kokkos_prefix}" NORMALIZE kokkos_is_ours)
if(kokkos_is_ours)
  set(kokkos_folder "${CMAKE_INSTALL_LIBDIR}/dualdyn/kokkos")
  install(DIRECTORY "${kokkos_prefix}/" DESTINATION "${kokkos_folder}" USE_SOURCE_PERMISSIONS)
  set(kokkos_hint "\${dualdyn_PREFIX}/${kokkos_folder}/lib/cmake/Kokkos")
endif()

configure_package_config_file(cmake/dualdyn-config.cmake.in dualdyn-config.cmake
                              INSTALL_DESTINATION "${config_folder}")
# No release breaks a program that was written for an earlier one.
write_basic_package_version_file(dualdyn-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(FILES "${PROJECT_BINARY_DIR}/dualdyn-config.cmake"
              "${PROJECT_BINARY_DIR}/dualdyn-config-version.cmake" cmake/fortran_module.cmake
        DESTINATION "${config_folder}")

file(RELATIVE_PATH prefix_from_pkgconfig "/${CMAKE_INSTALL_LIBDIR}/pkgconfig" /)
configure_file(cmake/dualdyn.pc.in dualdyn.pc @ONLY)
install(FILES "${PROJECT_BINARY_DIR}/dualdyn.pc" DESTINATION "${CMAKE_INSTALL_LIBDIR}/pkgconfig")

# A package is for other machines, so a build for this one's CPU makes none.
if(PROJECT_IS_TOP_LEVEL AND NOT DUALDYN_ARCH STREQUAL "native")
  set(CPACK_GENERATOR DEB)
  set(CPACK_PACKAGE_CONTACT "The dualdyn project")
  set(CPACK_STRIP_FILES ON)
  set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
  set(CPACK_DEBIAN_PACKAGE_SECTION science)
  set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
  set(recommends python3-matplotlib python3-numpy python3-scipy)
  if(DUALDYN_MPI)
    list(APPEND recommends openmpi-bin)
    set(CPACK_DEBIAN_PACKAGE_SUGGESTS libopenmpi-dev)
  endif()
  list(JOIN recommends ", " CPACK_DEBIAN_PACKAGE_RECOMMENDS)
  include(CPack)
endif()
