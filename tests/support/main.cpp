#define DOCTEST_CONFIG_IMPLEMENT
#include <exception>
#include <iostream>

#include <dualdyn/runtime.hpp>

#include <doctest/doctest.h>

#include "commands/mpi_session.hpp"
#include "support/device_guard.hpp"

int main(int argc, char** argv) try {
  const dualdyn::MpiSession mpi;
  const dualdyn::Runtime kokkos(dualdyn::threads_per_rank(*mpi.world()));
  dualdyn::test::guard_device_memory();
  return doctest::Context(argc, argv).run();
} catch (const std::exception& error) {
  std::cerr << "error: " << error.what() << '\n';
  return 1;
}
