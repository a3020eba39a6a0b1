// A square membrane that is built in code and stepped, on whatever back end Kokkos has.
#include <cmath>
#include <iostream>

#include <dualdyn/solver.hpp>

int main(int argc, char** argv) try {
  const Kokkos::ScopeGuard kokkos(argc, argv);
  const double pi = std::acos(-1.0);

  dualdyn::Model model;
  model.patches = {dualdyn::Patch::box({1.0, 1.0})};
  model.refinement = {{3, 3}, {32, 32}};
  dualdyn::Material& material = model.materials.emplace_back();
  material.model = dualdyn::MaterialModel::wave;
  material.density = material.modulus = 1.0;
  for (int side = 0; side < 4; ++side) model.supports.push_back({{side / 2, side % 2 == 1}});
  model.initial.displacement = {
      [pi](const dualdyn::Point& x) { return std::sin(pi * x[0]) * std::sin(pi * x[1]); }};
  model.probes = {{"centre", {{0.5, 0.5}}}};

  dualdyn::Solver solver(model);
  solver.advance(100);
  const double found = solver.sample().probes[0].displacement[0];
  const double exact = std::cos(std::sqrt(2.0) * pi * solver.time());
  std::cout << "t = " << solver.time() << ": u = " << found << ", exactly " << exact << '\n';
  return std::abs(found - exact) < 1e-3 ? 0 : 1;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
