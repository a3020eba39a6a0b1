#include "analysis/modes.hpp"
#include "support/checks.hpp"
#include "support/fields.hpp"
#include "support/models.hpp"

namespace dualdyn::test {
namespace {

/// The fourth mode of a fixed-fixed bar after a tenth of its period and a little.
double bar_error(int degree, Index elements, Quadrature quadrature) {
  const auto mode = [](double time) {
    return [time](const Point& x) { return std::sin(4 * pi * x[0]) * std::cos(4 * pi * time); };
  };
  Model model = make_model(Patch::box({1.0}), wave_material(), degree, elements);
  model.supports = all_sides_fixed(1);
  model.scheme.quadrature = quadrature;
  model.initial.displacement = {mode(0.0)};
  return relative_error(model, run_to(model, 0.52, 4e-6).displacement(), {mode(0.52)});
}

std::vector<double> frequencies(const Model& model, Index count) {
  System system(model);
  std::vector<double> omega;
  for (const Mode& mode : lowest_modes(system, count > 0 ? count : system.domain().free_dofs()))
    omega.push_back(mode.omega);
  return omega;
}

}  // namespace

TEST_CASE("a fixed-fixed bar converges at order p + 1 with either rule") {
  for (int degree = 2; degree <= 5; ++degree) {
    INFO("degree ", degree);
    const double fine = bar_error(degree, 64, Quadrature::gauss);
    CHECK(std::log2(bar_error(degree, 32, Quadrature::gauss) / fine) > degree + 0.9);
    CHECK(bar_error(degree, 64, Quadrature::reduced) == near(fine, 0.01));
  }
}

TEST_CASE("the distorted square gives the reference errors with either rule" * slow) {
  struct Row {
    int degree;
    Index elements;
    double error;
  };
  for (const Row& row :
       {Row{3, 32, 2.680e-4}, {3, 64, 1.527e-5}, {4, 64, 1.686e-5}, {5, 64, 2.282e-5}}) {
    for (const Quadrature quadrature : {Quadrature::gauss, Quadrature::reduced}) {
      Model model = studies::distorted_square_wave(row.degree, row.elements);
      model.scheme.quadrature = quadrature;
      const double error = relative_error(model, run_to(model, 1.0, 1e-4).displacement(),
                                          model.initial.displacement);
      CHECK(error == near(row.error, 0.02));
    }
  }
}

TEST_CASE("reduced quadrature has only the rigid modes and softens no other much") {
  Random random(11);
  for (int trial = 0; trial < 6; ++trial) {
    const int dimension = trial < 4 ? 2 : 3;
    const int degree = 2 + trial % 4;
    std::vector<KnotVector> knots;
    knots.reserve(dimension);
    for (int d = 0; d < dimension; ++d)
      knots.push_back(random_knots(random, degree, dimension == 2 ? 6 + d : 2 + d % 2, 1));
    Model model = make_model(random_patch(random, knots, true), elastic_material(), 0, 1);
    const std::vector<double> reduced = frequencies(model, 0);
    model.scheme.quadrature = Quadrature::gauss;
    const std::vector<double> full = frequencies(model, 0);
    const std::size_t rigid = dimension == 2 ? 3 : 6;
    CHECK(reduced[rigid - 1] == 0.0);
    for (std::size_t i = rigid; i < full.size(); ++i) CHECK(reduced[i] == near(full[i], 0.25));
  }
}

TEST_CASE("the inverse mass is symmetric and turns the row sums into ones") {
  for (int degree = 2; degree <= 6; ++degree) {
    Material material = wave_material();
    material.density = [](const Point& x) { return x[0] < 1.0 ? 1.0 : 8.0; };
    System system(make_model(quarter_ring(2 + degree % 2), material, degree, 7));
    const Field a = random_field(system, 1);
    const Field b = random_field(system, 2);
    const Field result = system.algebra().allocate("test::result");
    system.inverse_mass().apply(a, result);
    const double forwards = system.algebra().dot(result, b);
    system.inverse_mass().apply(b, result);
    CHECK(system.algebra().dot(result, a) == near(forwards, 1e-12));
    system.inverse_mass().apply(system.row_sum_masses(), result);
    Kokkos::deep_copy(a, 1.0);
    CHECK(difference(result, a) < 1e-10);
  }
}

TEST_CASE("a quarter disc with a collapsed edge vibrates at the Bessel frequency") {
  const Patch ring = quarter_ring(2);
  std::vector<Point> points = ring.control_points();
  for (std::size_t i = 0; i < points.size(); i += 2) points[i] = {};
  Model model =
      make_model(Patch(ring.knots(), points, ring.weights()).scaled(0.5), wave_material(), 3, 10);
  model.supports = {{{0, true}}};
  CHECK(frequencies(model, 1)[0] == near(2.404825557695773, 1e-4));
}

TEST_CASE("the subspace search finds rigid and repeated modes of a large free square") {
  const std::vector<double> omega =
      frequencies(make_model(Patch::box({1.0, 1.0}), wave_material(), 4, 40), 8);
  const std::vector<double> squares{0, 1, 1, 2, 4, 4, 5, 5};
  CHECK(omega[0] == 0.0);
  for (std::size_t i = 1; i < omega.size(); ++i)
    CHECK(omega[i] == near(pi * std::sqrt(squares[i]), 1e-8));
}

TEST_CASE("a left-handed patch has the frequencies of its mirror image") {
  Model model = make_model(quarter_ring(3), elastic_material(), 2, 2);
  model.supports = {{{2, false}}};
  const std::vector<double> right = frequencies(model, 4);
  model.patches = {mirrored(quarter_ring(3))};
  const std::vector<double> left = frequencies(model, 4);
  for (std::size_t i = 0; i < right.size(); ++i) CHECK(left[i] == near(right[i], 1e-11));
}

TEST_CASE("a tapered bar vibrates as a cone does") {
  // With the area (1 + x)^2, (1 + x) u obeys the plain wave equation.
  Material material = elastic_material();
  material.young = 4.0;
  material.area = [](const Point& x) { return std::pow(1 + x[0], 2); };
  Model model = make_model(Patch::box({1.0}), material, 4, 32);
  model.supports = all_sides_fixed(1);
  CHECK(frequencies(model, 2)[1] == near(4 * pi, 1e-6));
}

}  // namespace dualdyn::test
