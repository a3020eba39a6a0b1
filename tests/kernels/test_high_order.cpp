#include <dualdyn/error.hpp>

#include "algebra/lanczos.hpp"
#include "analysis/modes.hpp"
#include "support/checks.hpp"
#include "support/dense.hpp"
#include "support/fields.hpp"
#include "support/models.hpp"
#include "support/patches.hpp"
#include "support/stepping.hpp"

namespace dualdyn::test {
namespace {

Model with_preset(Model model) {
  model.scheme = high_order_scheme();
  return model;
}

TimeStepping until(std::optional<double> end, std::optional<double> step = std::nullopt) {
  return {step, end, 10, TimeScheme::cdm4_mass};
}

double lame_error(const Model& model, const studies::LameModes& modes) {
  return studies::run_error(model, until(modes.end), modes.final_displacement).error;
}

/// A body with random knots, weights and warp, held on one side.
Model random_body(Random& random, int dimension, int degree, Index most_spans) {
  std::vector<KnotVector> knots;
  knots.reserve(dimension);
  for (int d = 0; d < dimension; ++d)
    knots.push_back(random_knots(random, degree, 1 + static_cast<Index>(random() % most_spans),
                                 1 + static_cast<int>(random() % 3)));
  Model model =
      with_preset(make_model(random_patch(random, knots, random() % 2 == 0),
                             random() % 3 == 0 ? wave_material() : elastic_material(), 0, 1));
  model.supports = {{{0, false}}};
  return model;
}

Eigen::MatrixXd free_stiffness(const Model& model) {
  System system(model);
  const HostArray<double> ones = free_ones(system.domain());
  std::vector<Index> free;
  for (Index i = 0; i < system.algebra().size(); ++i) {
    if (ones(i) != 0.0) free.push_back(i);
  }
  Eigen::MatrixXd matrix(free.size(), free.size());
  for (std::size_t j = 0; j < free.size(); ++j) {
    const HostArray<double> unit = zeros_on_host("test::unit", system.algebra().size(), 1);
    unit(free[j]) = 1.0;
    const Field force = system.algebra().allocate("test::force");
    system.stiffness().add(1.0, to_device(unit), force, {});
    const HostArray<const double> column = to_host(force);
    for (std::size_t i = 0; i < free.size(); ++i)
      matrix(static_cast<Index>(i), static_cast<Index>(j)) = column(free[i]);
  }
  return matrix;
}

}  // namespace

TEST_CASE("the preset follows Lame modes on a warped cube in one patch and in eight" * slow) {
  const studies::LameModes modes(6, 2);
  Model model = with_preset(modes.model(studies::warped_cube(0.12), 6, 16));
  const double whole = lame_error(model, modes);
  CHECK(whole < 7e-4);
  model.scheme.precision = Precision::single_precision;
  CHECK(lame_error(model, modes) == near(whole, 0.05));
  model.scheme.precision = Precision::double_precision;
  model.patches = octants(model.patches.front());
  model.refinement.subdivisions = {8, 8, 8};
  CHECK(lame_error(model, modes) < 1.1 * whole);
  const Model box = with_preset(modes.model(Patch::box({1.0, 1.0, 1.0}), 6, 16));
  CHECK(Solver(box, until(1.0)).properties().force_path == "kronecker");
  CHECK(lame_error(box, modes) < 7e-4);
}

TEST_CASE("the preset gives a disc of five patches its Bessel frequency") {
  System system(with_preset(clamped(five_patch_disc(), wave_material(), 6, 8)));
  CHECK(lowest_modes(system, 1)[0].omega == near(2.404825557695773, 1e-6));
}

TEST_CASE("the preset keeps its energy over 100000 steps at 0.99 of the limit" * slow) {
  Model model = with_preset(make_model(quarter_ring(2), elastic_material(), 6, 9));
  model.supports = {{{1, false}}};
  model.initial.velocity = {[](const Point& x) { return std::sin(40 * x[0] * x[1]); }, 1.0};
  Solver solver(model, until({}, 0.99 * Solver(model, until({})).properties().critical_step));
  solver.advance(100'000);
  CHECK(solver.energy_error() < 1e-9);
  const Energy energy = solver.sample().energy.value();
  CHECK(energy.strain < 100 * solver.properties().mass);
}

TEST_CASE("the preset has no growing mode on random knots and weights and warps" * slow) {
  Random random(31);
  for (int trial = 0; trial < 24; ++trial) {
    INFO("trial ", trial);
    const int dimension = trial < 4 ? 3 : trial < 18 ? 2 : 1;
    const Model model =
        random_body(random, dimension, 5 + trial % 4, std::array{40, 14, 2}[dimension - 1]);
    // A growing mode would gain many orders in 1000 steps.
    const double start = amplification(model, TimeScheme::cdm4_mass, 0.5);
    CHECK(amplification(model, TimeScheme::cdm4_mass, 0.999) < 10 * start);
  }
}

TEST_CASE("the preset finds the highest frequency of large bodies in its fewer iterations" * slow) {
  Random random(33);
  for (int trial = 0; trial < 8; ++trial) {
    INFO("trial ", trial);
    const int dimension = 2 + trial % 2;
    const Patch patch =
        random_patch(random, std::vector(dimension, KnotVector::uniform(2, 1)), trial % 4 < 2);
    Model model = with_preset(
        make_model(patch, elastic_material(), 5 + trial / 2, dimension == 2 ? 170 : 22));
    if (trial % 3 == 0) model.supports = all_sides_fixed(dimension);
    System system(model);
    InverseMass& mass = system.uncorrected_mass();
    CHECK(std::pow(RestState(system, mass).omega_max(), 2) ==
          near(largest_eigenvalue(system.algebra(), system.stiffness(), mass, 1e-9), 1e-3));
  }
}

TEST_CASE("the preset's parts serve cdm with a nonlinear solid and moving and absorbing sides") {
  Model model = make_model(quarter_ring(2), elastic_material(), 6, 14);
  model.materials[0].model = MaterialModel::neo_hookean;
  model.prescribed_motions = {{"end",
                               {{1, false}},
                               {true, true, false},
                               {{{0.0, 0.03}, [](double t) { return std::pow(std::sin(t), 6); }}}}};
  model.absorbing_sides = {{1, true}};
  model.probes = {{"middle", {{0.5, 0.5, 0.0}, true}}};
  const auto middle = [](const Model& own) {
    Solver solver(own, {1e-3, 2.0});
    solver.advance_to(2.0);
    return solver.sample().probes[0].displacement;
  };
  const Point lean = middle(with_preset(model));
  model.scheme.mass = Mass::consistent;
  const Point expected = middle(model);
  CHECK(norm(expected) > 1e-3);
  CHECK(norm(dualdyn::difference(lean, expected)) < 1e-3 * norm(expected));
}

TEST_CASE("the preset has no hourglass mode on random knots and weights and warps" * slow) {
  Random random(32);
  for (int trial = 0; trial < 12; ++trial) {
    INFO("trial ", trial);
    Model model = random_body(random, 2, 5 + trial % 4, 10);
    const Eigen::MatrixXd lean = free_stiffness(model);
    model.scheme.quadrature = Quadrature::gauss;
    const Eigen::VectorXd shares = eigenvalues(lean, free_stiffness(model));
    CHECK(shares.minCoeff() > 0.6);
    CHECK(shares.maxCoeff() < 1.6);
  }
}

TEST_CASE("the preset moves a free body rigidly under gravity whatever its density") {
  Model model = with_preset(make_model(quarter_ring(2), elastic_material(), 6, 10));
  model.materials[0].density = [](const Point& x) { return 1 + x[0] * x[1]; };
  model.initial.velocity = {1.0, 2.0};
  model.ground_motions = {{{1.0, 0.0, 0.0}, [](double) { return 2.0; }}};
  Solver solver(model, until(0.5));
  solver.advance_to(0.5);
  CHECK(relative_error(model, solver.displacement(), {0.25, 1.0}) < 1e-9);
}

}  // namespace dualdyn::test
