#include <dualdyn/error.hpp>
#include "support/checks.hpp"

#include "support/fields.hpp"
#include "support/models.hpp"

namespace dualdyn::test {
namespace {

void check_same_action(const System& system, Operator& tuned, Operator& plain) {
  const Field in = random_field(system, 1);
  const Field found = system.algebra().allocate("test::found");
  const Field expected = system.algebra().allocate("test::expected");
  double found_energy = 0.0;
  double expected_energy = 0.0;
  // Twice, since they add to their output and must carry nothing over.
  tuned.add(0.5, in, found, nullptr);
  tuned.add(-2.0, in, found, &found_energy);
  plain.add(-1.5, in, expected, &expected_energy);
  CHECK(difference(found, expected) < 1e-12);
  CHECK(found_energy == near(expected_energy, 1e-12));
}

void check_same_inverse(const System& system, InverseMass& tuned, InverseMass& plain) {
  const Field momentum = random_field(system, 2);
  const Field other = random_field(system, 3);
  system.algebra().combine(3.0, momentum, 1.0, other);
  const Field found = random_field(system, 4);
  const Field expected = random_field(system, 5);
  tuned.apply(other, found);
  plain.apply(other, expected);
  CHECK(difference(found, expected) < 1e-12);
  std::array<double, 4> products{};
  const VelocityProducts found_products{other, &products[0], &products[1]};
  const VelocityProducts expected_products{other, &products[2], &products[3]};
  tuned.drift(0.7, momentum, found, &found_products);
  plain.drift(0.7, momentum, expected, &expected_products);
  CHECK(difference(found, expected) < 1e-12);
  CHECK(products[0] == near(products[2], 1e-12));
  CHECK(products[1] == near(products[3], 1e-12));
}

void check_kernels_agree(Model model, bool with_mass) {
  System tuned(model);
  if (tuned.kernel() == Kernel::kronecker) {
    model.scheme.kernel = Kernel::tile;
    check_same_action(tuned, tuned.stiffness(), System(model).stiffness());
  }
  model.scheme.kernel = Kernel::reference;
  System plain(model);
  check_same_action(tuned, tuned.stiffness(), plain.stiffness());
  check_same_inverse(tuned, tuned.inverse_mass(), plain.inverse_mass());
  if (with_mass)
    check_same_action(tuned, *tuned.make_consistent_mass(), *plain.make_consistent_mass());
}

/// The variants run through the laws, NURBS or not, the rules and both hands.
Model random_model(Random& random, const std::vector<KnotVector>& knots, int variant) {
  const auto dimension = static_cast<int>(knots.size());
  Material material = variant % 3 == 0 ? wave_material() : elastic_material();
  material.density = [](const Point& x) { return 2 + x[0] * x[1] - x[2] / 2; };
  material.modulus = material.young = [](const Point& x) { return 3 + x[0] - x[1] * x[2]; };
  if (variant % 3 == 2) material.poisson = [](const Point& x) { return 0.2 + 0.1 * x[0]; };
  if (dimension == 1) material.area = [](const Point& x) { return 2 + x[0]; };
  material.plane_stress = dimension == 2 && variant % 3 != 0 && random() % 2 == 0;
  const Patch patch = random_patch(random, knots, variant / 3 % 2 == 1);
  Model model = make_model(random() % 3 == 0 ? mirrored(patch) : patch, material, 0, 1);
  model.scheme.quadrature = variant / 6 == 0 ? Quadrature::reduced : Quadrature::gauss;
  for (Support& support : all_sides_fixed(dimension)) {
    for (bool& fixed : support.components) fixed = random() % 3 == 0;
    model.supports.push_back(support);
  }
  return model;
}

void check_all_degrees(int dimension, Index most_spans) {
  Random random(dimension);
  for (int degree = 1; degree <= max_degree; ++degree) {
    for (int variant = 0; variant < 12; ++variant) {
      INFO("degree ", degree, ", variant ", variant);
      const Index spans = dimension == 3 ? std::max<Index>(1, most_spans - degree) : most_spans;
      std::vector<KnotVector> knots;
      for (int d = 0; d < dimension; ++d) {
        const bool long_side =
            d == variant % dimension && (degree < 7 || variant < 6 || dimension < 3);
        const Index count = (long_side ? 2 : 1) + static_cast<Index>(random() % spans);
        knots.push_back(random_knots(random, degree, degree == 1 ? count + 1 : count, degree));
      }
      check_kernels_agree(random_model(random, knots, variant),
                          variant < 6 && degree * dimension < 19);
    }
  }
}

}  // namespace

TEST_CASE("tuned and reference kernels agree in 1D for every degree and rule") {
  check_all_degrees(1, 60);
}
TEST_CASE("tuned and reference kernels agree in 2D for every degree and rule") {
  check_all_degrees(2, 14);
}
TEST_CASE("tuned and reference kernels agree in 3D for every degree and rule") {
  check_all_degrees(3, 8);
}

TEST_CASE("tuned and reference kernels agree across many tiles and on thin and mixed patches") {
  struct Sample {
    std::vector<int> degrees;
    Index3 spans;
  };
  const std::vector<Sample> samples{{{3}, {5001}},
                                    {{2, 4}, {170, 37}},
                                    {{5, 1}, {3, 211}},
                                    {{2, 2, 2}, {37, 35, 51}},
                                    {{3, 3, 3}, {19, 35, 18}},
                                    {{3, 2, 4}, {1, 1, 90}},
                                    {{1, 3, 2}, {2, 70, 3}},
                                    {{4, 2, 1}, {171, 2, 2}},
                                    {{2, 5, 2}, {2, 23, 21}},
                                    {{8, 1, 2}, {11, 19, 19}}};
  Random random(9);
  int variant = 0;
  for (const Sample& sample : samples) {
    INFO("sample ", variant);
    std::vector<KnotVector> knots;
    for (const int degree : sample.degrees) {
      const Index spans = sample.spans[knots.size()];
      knots.push_back(spans > 100 ? KnotVector::uniform(degree, spans)
                                  : random_knots(random, degree, spans, 2));
    }
    Model model = random_model(random, knots, variant++ % 6);
    if (variant % 2 == 0) model.scheme.reproduction = {{1, 0, 1}};
    check_kernels_agree(model, variant > 5);
  }
}

TEST_CASE(
    "the Kronecker kernel is chosen for affine patches and agrees on graded and sheared ones") {
  Random random(12);
  for (int trial = 0; trial < 26; ++trial) {
    INFO("trial ", trial);
    const int dimension = 2 + trial % 2;
    const bool large = trial >= 22;
    const KnotVector line(1, {-1, -1, 2, 2});
    std::vector<Point> corners = Patch::box(std::vector(dimension, 1.5)).control_points();
    for (Point& x : corners) {
      if (trial % 3 != 0)
        x = {3 - x[0] + 0.3 * x[1] - 0.1 * x[2], x[1] + 0.2 * x[0] + x[2] / 4,
             dimension == 3 ? x[2] - 0.4 * x[0] : 0.0};
    }
    std::vector<KnotVector> knots;
    for (int d = 0; d < dimension; ++d) {
      const int degree = large ? 2 : 1 + (trial / 2 + d) % (dimension == 2 ? 8 : 6);
      knots.push_back(
          random_knots(random, degree, 2 + static_cast<Index>(random() % (large ? 1 : 4)), 2));
    }
    Model model = make_model(Patch(std::vector(dimension, line), corners).refined(knots),
                             trial % 4 < 2 ? elastic_material() : wave_material(), 0, 1);
    if (large) model.refinement.subdivisions = {trial == 25 ? 11 : 133, 45 / dimension, 5};
    model.supports = {{{0, false}}};
    model.scheme.quadrature = trial % 5 == 0 ? Quadrature::gauss : Quadrature::reduced;
    REQUIRE(System(model).kernel() == Kernel::kronecker);
    check_kernels_agree(model, !large);
  }
  Model curved = make_model(distorted_square(), wave_material(), 3, 4);
  CHECK(System(curved).kernel() == Kernel::tile);
  curved.scheme.kernel = Kernel::kronecker;
  check_contains(error_of<InputError>([&] { return Solver(curved); }), "affine");
}

TEST_CASE("single precision agrees to 1e-5 at any magnitude") {
  Random random(13);
  for (int variant = 0; variant < 6; ++variant) {
    const int dimension = variant < 4 ? 3 : 2;
    Model model = random_model(
        random, std::vector(dimension, random_knots(random, 2 + variant % 4, 19, 2)), variant);
    System exact(model);
    model.scheme.precision = Precision::single_precision;
    System single(model);
    for (const double magnitude : {1.0, 1e-60, 1e60}) {
      const Field in = random_field(exact, 1);
      exact.algebra().scale(magnitude, in);
      const Field expected = exact.algebra().allocate("test::expected");
      const Field found = exact.algebra().allocate("test::found");
      std::array<double, 2> energies{};
      exact.stiffness().add(1.0, in, expected, &energies[0]);
      single.stiffness().add(1.0, in, found, &energies[1]);
      CHECK(difference(found, expected) < 1e-5);
      CHECK(difference(found, expected) > 1e-10);
      CHECK(energies[1] == near(energies[0], 1e-4));
    }
  }
}

TEST_CASE("an input that is not finite leaves no trace in the next product") {
  Random random(10);
  System system(random_model(random, std::vector(3, random_knots(random, 3, 6, 1)), 4));
  const Field in = random_field(system, 1);
  const auto product = [&](const Field& field) {
    const Field force = system.algebra().allocate("test::force");
    Field velocity = system.algebra().allocate("test::velocity");
    system.stiffness().add(1.0, field, force, nullptr);
    system.inverse_mass().apply(force, velocity);
    return velocity;
  };
  const Field before = product(in);
  const Field poison = random_field(system, 1);
  system.algebra().scale(NAN, poison);
  product(poison);
  CHECK(difference(product(in), before) == 0.0);
}

}  // namespace dualdyn::test
