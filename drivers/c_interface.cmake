add_library(dualdyn_c SHARED
  src/c/arguments.cpp
  src/c/dual_mass.cpp
  src/c/job.cpp
  src/c/job_input.cpp
  src/c/model.cpp
  src/c/operators.cpp
  src/c/properties.cpp
  src/c/runtime.cpp
  src/c/solver.cpp)
add_library(dualdyn::c ALIAS dualdyn_c)
dualdyn_target_options(dualdyn_c PRIVATE)
dualdyn_device_options(dualdyn_c)
dualdyn_group_sources(dualdyn_c c)
target_include_directories(dualdyn_c
  PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>
  PRIVATE src)
target_compile_definitions(dualdyn_c PRIVATE DUALDYN_CASE_FILES=$<BOOL:${DUALDYN_CASE_FILES}>
                                             DUALDYN_JOBS=$<BOOL:${DUALDYN_BUILD_DRIVERS}>)
target_link_libraries(dualdyn_c PRIVATE dualdyn_kernels_internal
                                        $<$<BOOL:${DUALDYN_BUILD_DRIVERS}>:dualdyn_jobs>
                                        $<$<BOOL:${DUALDYN_CASE_FILES}>:dualdyn_files>)
set_target_properties(dualdyn_c PROPERTIES OUTPUT_NAME dualdyn EXPORT_NAME c)
if(NOT SKBUILD)  # a wheel has no links
  set_target_properties(dualdyn_c PROPERTIES VERSION ${PROJECT_VERSION} SOVERSION 0)
endif()
if(CMAKE_SYSTEM_NAME STREQUAL "Linux")
  # It is never unloaded, since OpenMP's threads and the end of Kokkos at exit need its code.
  target_link_options(dualdyn_c PRIVATE "LINKER:-z,nodelete"
                      "LINKER:--version-script=${CMAKE_CURRENT_SOURCE_DIR}/src/c/exports.map")
endif()

include("${PROJECT_SOURCE_DIR}/cmake/fortran_module.cmake")
dualdyn_fortran_module("${CMAKE_CURRENT_SOURCE_DIR}/fortran/dualdyn.f90")
