#define DOCTEST_CONFIG_IMPLEMENT
#include <doctest/doctest.h>

#include "runtime/kokkos_scope.hpp"
#include "support/device_guard.hpp"

int main(int argc, char** argv) try {
  const dualdyn::KokkosScope kokkos;
  dualdyn::test::guard_device_memory();
  return doctest::Context(argc, argv).run();
} catch (...) {
  return 1;
}
