#include <dualdyn/error.hpp>

#include "analysis/modes.hpp"
#include "statics/static_solution.hpp"
#include "support/checks.hpp"
#include "support/fields.hpp"
#include "support/models.hpp"

namespace dualdyn::test {
namespace {

Model held_patch(int dimension, bool affine, Index elements) {
  Random random(dimension);
  const std::vector knots(dimension, random_knots(random, 2, 2, 1));
  Model model = make_model(
      affine ? Patch::box(std::vector(dimension, 2.0)) : random_patch(random, knots, true),
      elastic_material(), 3, elements);
  model.supports = {{{0, false}}, {{dimension - 1, true}, {false, true, false}}};
  return model;
}

/// How far P M x is from x, for a random x that obeys the supports.
double mass_defect(const Model& model) {
  System system(model);
  const Field expected = system.algebra().allocate("test::expected");
  const Field momentum = system.algebra().allocate("test::momentum");
  const Field found = random_field(system, 1);
  system.dual_mass().apply(found, expected);
  system.make_consistent_mass()->add(1.0, expected, momentum, {});
  system.inverse_mass().apply(momentum, found);
  return difference(found, expected);
}

}  // namespace

TEST_CASE("the consistent mass inverts M and so do inverse Gram on a box and many corrections") {
  for (int dimension = 1; dimension <= 3; ++dimension) {
    CHECK(mass_defect(studies::consistent.on(held_patch(dimension, false, 3))) < 1e-10);
    CHECK(mass_defect(studies::inverse_gram.on(held_patch(dimension, true, 5))) < 1e-11);
    CHECK(mass_defect(studies::dual.on(held_patch(dimension, true, 5))) > 1e-2);
  }
  CHECK(mass_defect(studies::Variant{"", Mass::dual, -1, 80}.on(held_patch(1, false, 5))) < 1e-10);
}

TEST_CASE("every symmetric scheme keeps the energy in 1 to 3 dimensions") {
  for (int dimension = 1; dimension <= 3; ++dimension) {
    for (const studies::Variant& variant : studies::all_variants) {
      INFO(variant.label, " in ", dimension, "D");
      Model model = variant.on(held_patch(dimension, false, 2));
      model.initial.velocity.assign(dimension, [](const Point& x) { return x[0]; });
      Solver solver(model);
      solver.advance(200);
      const bool symmetric = variant.mass != Mass::dual_row_sum;
      CHECK((solver.energy_error() < 1e-10) == symmetric);
      CHECK(solver.properties().warnings.empty() == symmetric);
    }
  }
  Model free_box =
      studies::paper_full.on(make_model(Patch::box({1.0, 2.0}), wave_material(), 3, 4));
  CHECK(Solver(free_box).properties().warnings.empty());
}

TEST_CASE("the tuned and reference kernels agree on the paper's test functions for a NURBS bar") {
  Model model = studies::paper_full.on(studies::bar(studies::Mesh::weighted, 3, 24));
  model.initial.velocity = {[](const Point& x) { return std::sin(pi * x[0] / 2); }};
  const Solver tuned = run_to(model, 1.0, 1e-3);
  CHECK(tuned.properties().mass == near(1.0, 1e-9));
  CHECK(relative_error(model, tuned.displacement(),
                       {[](const Point& x) { return std::sin(pi * x[0] / 2) * 2 / pi; }}) < 1e-3);
  model.scheme.kernel = Kernel::reference;
  CHECK(difference(tuned.displacement(), run_to(model, 1.0, 1e-3).displacement()) < 1e-11);
  model.scheme.kernel = Kernel::tile;
  CHECK(difference(tuned.displacement(), run_to(model, 1.0, 1e-3).displacement()) < 1e-11);
}

TEST_CASE(
    "the iterative searches find what a dense solve finds for a scheme that is not symmetric") {
  System system(studies::paper_full.on(held_patch(2, false, 7)));
  REQUIRE(system.domain().free_dofs() > 400);
  const std::vector<Mode> all = lowest_modes(system, system.domain().free_dofs());
  const std::vector<Mode> lowest = lowest_modes(system, 5);
  for (std::size_t i = 0; i < lowest.size(); ++i) {
    CHECK(lowest[i].omega == near(all[i].omega, 1e-8));
    CHECK(difference(lowest[i].shape, all[i].shape) < 1e-6);
  }
  CHECK(RestState(system).omega_max() == near(all.back().omega, 1e-8));
}

TEST_CASE("a free cube has six rigid modes and then the repeated ones of its symmetry") {
  System system(make_model(Patch::box({1.0, 1.0, 1.0}), elastic_material(), 3, 6));
  const std::vector<Mode> modes = lowest_modes(system, 14);
  CHECK(modes[5].omega == 0.0);
  // The first torsional pair: ω a / (π c) = 0.908, for the speed c of shear waves.
  CHECK(modes[6].omega == near(0.908 * pi, 2e-3));
  CHECK(modes[7].omega == near(modes[6].omega, 1e-9));
  CHECK(modes[10].omega == near(modes[8].omega, 1e-9));
  CHECK(modes[8].omega > 1.2 * modes[7].omega);
}

TEST_CASE("rigid modes are zero at every degree") {
  for (int degree = 1; degree <= max_degree; ++degree) {
    System system(make_model(Patch::box({2.0, 1.0}), elastic_material(), degree, 1));
    const std::vector<Mode> modes = lowest_modes(system, 4);
    CHECK(modes[2].omega == 0.0);
    CHECK(modes[3].omega > 1.0);
  }
}

TEST_CASE("corrections are refused where they would diverge") {
  Model model = studies::corrected.on(held_patch(2, true, 6));
  model.materials[0].density = [](const Point& x) { return x[0] < 1.1 ? 1.0 : 1e4; };
  check_contains(error_of<InputError>([&] { return Solver(model); }), "would diverge");
}

TEST_CASE(
    "the static solution passes the patch test and needs supports against every rigid motion") {
  Model model = make_model(studies::distorted_square(), elastic_material(), 3, 9);
  model.loads = {{LoadKind::traction, {1.0, 0.0}, {{0, true}}, {}, [](double t) { return t; }, ""}};
  const auto solve = [&] {
    System system(model);
    return static_solution(model, system, 2.0).displacement;
  };
  model.supports = {{{0, false}, {true, false, false}}, {{1, false}, {false, true, false}}};
  const VectorFunction exact{[](const Point& x) { return 0.7 * x[0]; },
                             [](const Point& x) { return -0.3 * x[1]; }};
  model.scheme.quadrature = Quadrature::gauss;
  CHECK(relative_error(model, solve(), exact) < 1e-9);
  // These two leave the rotation about the origin.
  model.supports = {{{0, false}, {false, true, false}}, {{1, false}, {true, false, false}}};
  check_contains(error_of<InputError>(solve), "rigid motion");
}

}  // namespace dualdyn::test
