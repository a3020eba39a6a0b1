// The operators in a time loop of the host's own: the velocity Verlet method.
#include <iostream>

#include <dualdyn/operators.hpp>

#include "membrane.hpp"

using dualdyn::ExecutionSpace;
using dualdyn::Field;

void add(const ExecutionSpace& space, double factor, const Field& x, const Field& y) {
  Kokkos::parallel_for(
      "host::add", Kokkos::RangePolicy<ExecutionSpace>(space, 0, x.size()),
      KOKKOS_LAMBDA(int i) { y(i) += factor * x(i); });
}

int main(int argc, char** argv) try {
  const Kokkos::ScopeGuard kokkos(argc, argv);
  const ExecutionSpace space;  // on a GPU, this could be any stream

  dualdyn::Operators operators(membrane());
  const dualdyn::Index size = operators.properties().field_size;
  const double step = 0.5 * operators.properties().critical_step;
  const Field u("host::displacement", size);
  const Field momentum("host::momentum", size);
  const Field velocity("host::velocity", size);
  operators.initial_state(space, u, momentum);

  const int steps = 200;
  for (int i = 0; i < steps; ++i) {
    operators.add_internal_force(space, -step / 2, u, momentum);
    operators.apply_inverse_mass(space, momentum, velocity);
    add(space, step, velocity, u);
    operators.add_internal_force(space, -step / 2, u, momentum);
  }

  const double found = operators.probes(space, u)[0][0];
  const double exact = std::cos(std::sqrt(2.0) * pi * steps * step);
  std::cout << "t = " << steps * step << ": u = " << found << ", exactly " << exact << '\n';
  return std::abs(found - exact) < 1e-3 ? 0 : 1;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
