#define DOCTEST_CONFIG_IMPLEMENT
#include <doctest/doctest.h>

#include "runtime/kokkos_scope.hpp"

int main(int argc, char** argv) try {
  const dualdyn::KokkosScope kokkos;
  return doctest::Context(argc, argv).run();
} catch (...) {
  return 1;
}
