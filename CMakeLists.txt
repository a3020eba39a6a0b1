cmake_minimum_required(VERSION 3.21)
project(dualdyn VERSION 0.1.0 LANGUAGES CXX
        DESCRIPTION "Matrix-free explicit dynamics for isogeometric analysis")

option(DUALDYN_BUILD_DRIVERS "Build the command line" ${PROJECT_IS_TOP_LEVEL})
option(DUALDYN_BUILD_TESTS "Build the tests" ${PROJECT_IS_TOP_LEVEL})
option(DUALDYN_BUILD_BENCH "Build the benchmarks" OFF)
option(DUALDYN_WERROR "Treat compiler warnings as errors" OFF)
set(DUALDYN_ARCH "native" CACHE STRING
    "Instruction set, as -march names it; empty for the compiler's default")
set(DUALDYN_SHARED_DIR "" CACHE PATH
    "Folder that holds data/ and reference/; the tests that read them are skipped without it")

if(PROJECT_IS_TOP_LEVEL)
  if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
  endif()
  set(CMAKE_CXX_EXTENSIONS OFF)
  set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
  set(CMAKE_RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/bin")
endif()

include(cmake/target_options.cmake)
include(cmake/find_kokkos.cmake)
find_package(Eigen3 3.4 REQUIRED NO_MODULE)

add_subdirectory(core)
add_subdirectory(kernels)
if(DUALDYN_BUILD_DRIVERS)
  add_subdirectory(drivers)
endif()
if(DUALDYN_BUILD_BENCH)
  add_subdirectory(bench)
endif()
if(DUALDYN_BUILD_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
