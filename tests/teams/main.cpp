#define DOCTEST_CONFIG_IMPLEMENT
#include <exception>
#include <iostream>

#include <dualdyn/runtime.hpp>

#include <doctest/doctest.h>

#include "support/device_guard.hpp"

int main(int argc, char** argv) try {
  const dualdyn::Runtime kokkos;
  dualdyn::test::guard_device_memory();
  return doctest::Context(argc, argv).run();
} catch (const std::exception& error) {
  std::cerr << "error: " << error.what() << '\n';
  return 1;
}
