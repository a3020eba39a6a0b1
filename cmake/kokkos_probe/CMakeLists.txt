# Lets ./dev ask which Kokkos CMake would find, before it configures the project.
cmake_minimum_required(VERSION 3.21)
project(kokkos_probe LANGUAGES CXX)

find_package(Kokkos QUIET)
if(NOT Kokkos_FOUND)
  set(finding none)
elseif(Kokkos_ENABLE_OPENMP OR "OPENMP" IN_LIST Kokkos_DEVICES)
  set(finding openmp)
else()
  set(finding other)
endif()
file(WRITE "${CMAKE_BINARY_DIR}/finding" "${finding}\n")
