// A material law of the host's own, in the tuned kernels: a membrane with two tensions.
#include <iostream>

#include <dualdyn/law.hpp>
#include <dualdyn/solver.hpp>

#include "membrane.hpp"

struct Orthotropic {
  static constexpr int dimension = 2;
  static constexpr int components = 1;
  static constexpr int parameters = 0;
  static constexpr bool linear = true;

  double along_x;
  double along_y;

  template <class Number>
  KOKKOS_FUNCTION void stress(const Number (&gradient)[1][2], const Number* /*parameters*/,
                              Number (&stress)[1][2]) const {
    stress[0][0] = along_x * gradient[0][0];
    stress[0][1] = along_y * gradient[0][1];
  }
};

int main() try {
  dualdyn::Model model = membrane();
  model.materials[0].law = dualdyn::make_law(Orthotropic{1.0, 8.0});

  dualdyn::Solver solver(model);  // starts Kokkos, since this host has not
  solver.advance(100);
  const double found = solver.sample().probes[0].displacement[0];
  const double exact = std::cos(3 * pi * solver.time());
  std::cout << "t = " << solver.time() << ": u = " << found << ", exactly " << exact << '\n';
  return std::abs(found - exact) < 1e-3 ? 0 : 1;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
