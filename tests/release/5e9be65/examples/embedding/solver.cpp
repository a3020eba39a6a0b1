// The solver inside a host: a membrane whose state the host doubles, and to which it adds forces.
#include <iostream>

#include <dualdyn/operators.hpp>
#include <dualdyn/solver.hpp>

#include "membrane.hpp"

using dualdyn::ConstField;
using dualdyn::Field;

/// The solver's own memory, on whatever back end Kokkos has.
void double_it(const Field& displacement, const Field& /*velocity*/) {
  Kokkos::parallel_for(
      "host::double", displacement.size(), KOKKOS_LAMBDA(int i) { displacement(i) *= 2; });
}

int main(int argc, char** argv) try {
  const Kokkos::ScopeGuard kokkos(argc, argv);
  dualdyn::Solver solver(membrane(), {2e-3});
  solver.edit_state(double_it);

  // The host's own force is a second membrane of three times the tension, which doubles ω.
  dualdyn::Operators other(membrane());
  solver.set_forces([&](double /*time*/, const ConstField& u, const ConstField& /*v*/,
                        const Field& force) { other.add_internal_force({}, -3.0, u, force); });

  solver.advance(100);
  const double found = solver.sample().probes[0].displacement[0];
  const double exact = 2 * std::cos(2 * std::sqrt(2.0) * pi * solver.time());
  std::cout << "t = " << solver.time() << ": u = " << found << ", exactly " << exact << '\n';
  return std::abs(found - exact) < 1e-3 ? 0 : 1;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
