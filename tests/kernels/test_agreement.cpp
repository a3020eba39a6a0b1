#include <dualdyn/error.hpp>
#include "support/checks.hpp"

#include "stepping/stepper.hpp"
#include "support/agreement.hpp"
#include "support/fields.hpp"
#include "support/models.hpp"
#include "support/patches.hpp"

namespace dualdyn::test {
namespace {

struct SampleMesh {
  std::vector<int> degrees;
  Index3 spans;

  /// Random ones, but even in a direction with more than `most_random` spans.
  std::vector<KnotVector> knots(Random& random, Index most_random, int multiplicity) const {
    std::vector<KnotVector> all;
    for (const int degree : degrees) {
      const Index count = spans[all.size()];
      all.push_back(count > most_random ? KnotVector::uniform(degree, count)
                                        : random_knots(random, degree, count, multiplicity));
    }
    return all;
  }
};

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
TEST_CASE("tuned and reference kernels agree in 3D for every degree and rule" * slow) {
  check_all_degrees(3, 8);
}

TEST_CASE("tuned and reference kernels agree across many tiles and on thin and mixed patches" *
          slow) {
  const std::vector<SampleMesh> samples{{{3}, {5001}},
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
  for (const SampleMesh& sample : samples) {
    INFO("sample ", variant);
    Model model = random_model(random, sample.knots(random, 100, 2), variant++ % 6);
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
    REQUIRE(System(model).uses(Kernel::kronecker));
    check_kernels_agree(model, !large);
    System uniform(model);
    model.scheme.kernel = Kernel::reference;
    System balanced(model);
    check_same_inverse(actions_of(uniform, uniform.inverse_mass()),
                       actions_of(balanced, balanced.inverse_mass()));
  }
  Model curved = make_model(distorted_square(), wave_material(), 3, 4);
  CHECK(System(curved).uses(Kernel::tile));
  curved.scheme.kernel = Kernel::kronecker;
  check_contains(error_of<InputError>([&] { return Solver(curved); }), "affine");
}

TEST_CASE("tuned and reference kernels agree with the high-order preset" * slow) {
  const std::vector<SampleMesh> samples{{{7}, {230}},
                                        {{6, 5}, {21, 37}},
                                        {{8, 8}, {3, 19}},
                                        {{5, 5, 5}, {9, 8, 10}},
                                        {{6, 6, 6}, {2, 9, 3}},
                                        {{7, 7, 7}, {1, 1, 1}},
                                        {{8, 5, 6}, {11, 2, 1}},
                                        {{5, 5, 2}, {2, 70, 2}},
                                        {{5, 2, 5}, {1, 3, 130}},
                                        {{5, 3, 1}, {75, 2, 2}},
                                        {{4, 4, 4}, {7, 6, 8}},
                                        {{3, 1, 2}, {9, 9, 5}},
                                        {{5, 1, 5}, {105, 2, 51}},
                                        {{5, 5, 1}, {105, 103, 1}},
                                        {{6, 1, 6}, {3, 2, 53}}};
  Random random(15);
  int variant = 0;
  for (const SampleMesh& sample : samples) {
    INFO("sample ", variant);
    const std::vector<KnotVector> knots = sample.knots(random, 50, 1 + variant % 2);
    check_high_order_agrees(random_model(random, knots, variant++ % 6));
  }
  Model mixed = make_model(Patch::box({1.0}), elastic_material(), 5, 3);
  mixed.patches = box_of_patches(3, {2, 1, 1}, 0.05);
  mixed.patches.push_back(shifted(Patch::box({1.0, 1.0, 1.0}), {-2.0, 0.0, 0.0}));
  mixed.supports = {{{1, false}}};
  check_high_order_agrees(mixed);
}

TEST_CASE("single precision agrees to 1e-5 at any magnitude" * slow) {
  Random random(13);
  for (int variant = 0; variant < 6; ++variant) {
    const int dimension = variant < 4 ? 3 : 2;
    Model model = random_model(
        random, std::vector(dimension, random_knots(random, 2 + variant % 4, 19, 2)), variant);
    System exact(model);
    model.scheme.precision = Precision::single_precision;
    for (const Execution& schedule : all_schedules()) {
      System single(model, schedule);
      for (const double magnitude : {1.0, 1e-60, 1e60}) {
        const Field in = random_field(exact, 1);
        exact.algebra().scale(magnitude, in);
        const Action expected = action_of(exact, exact.stiffness(), in);
        const Action found = action_of(single, single.stiffness(), in);
        CHECK(difference(found.result, expected.result) < 1e-5);
        CHECK(difference(found.result, expected.result) > 1e-10);
        CHECK(found.energy == near(expected.energy, 1e-4));
      }
    }
  }
}

TEST_CASE("tuned and reference kernels agree on nonlinear solids" * slow) {
  Random random(14);
  for (int trial = 0; trial < 36; ++trial) {
    INFO("trial ", trial);
    const int dimension = 1 + trial % 3;
    const std::vector knots(dimension,
                            random_knots(random, 1 + trial / 6, trial / 6 == 1 ? 11 : 3, 2));
    Model model = random_model(
        random, knots, 3 * static_cast<int>(random() % 4) + 1 + static_cast<int>(random() % 2));
    model.materials[0].model =
        trial % 2 == 0 ? MaterialModel::neo_hookean : MaterialModel::st_venant_kirchhoff;
    model.materials[0].plane_stress = model.materials[0].plane_stress && trial % 2 == 1;
    check_kernels_agree(model, false);
  }
}

TEST_CASE("tuned and reference kernels agree on patches of mixed shapes and materials") {
  for (int dimension = 1; dimension <= 3; ++dimension) {
    Model model = make_model(Patch::box({1.0}), elastic_material(), 3, 3);
    model.patches = box_of_patches(dimension, {3, dimension > 1 ? 2 : 1, 1}, 0.05);
    model.patches.push_back(shifted(Patch::box(std::vector(dimension, 1.0)), {-2.0, 0.0, 0.0}));
    if (dimension > 1) model.patches.push_back(shifted(quarter_ring(dimension), {3.0, 0.0, 0.0}));
    model.supports = {{{0, false}}};
    check_kernels_agree(model, true);
    model.materials.push_back({MaterialModel::neo_hookean, 3.0, 0.0, 5.0, 0.1, 1.0, false, {1}});
    model.materials.push_back({MaterialModel::elastic, 2.0, 0.0, 4.0, 0.45, 1.0, false, {2}});
    check_kernels_agree(model, true);
  }
}

TEST_CASE("whole runs agree between the schedules for every mass and integrator") {
  const auto check_runs_agree = [](const Model& model, TimeScheme integrator) {
    Model plain = model;
    plain.scheme.kernel = Kernel::reference;
    Stepper expected(plain, {0.001, std::nullopt, 7, integrator});
    expected.advance(25);
    for (const Execution& schedule : all_schedules()) {
      Stepper found(model, {0.001, std::nullopt, 7, integrator}, schedule);
      found.advance(25);
      CHECK(found.properties().critical_step == near(expected.properties().critical_step, 1e-4));
      CHECK(difference(found.displacement(), expected.displacement()) < 1e-10);
      CHECK(difference(found.velocity(), expected.velocity()) < 1e-9);
      const Sample a = found.sample();
      const Sample b = expected.sample();
      CHECK(a.probes[0].acceleration[1] == near(b.probes[0].acceleration[1], 1e-7));
      CHECK(a.energy->work == near(b.energy->work, 1e-8));
      CHECK(a.energy->strain == near(b.energy->strain, 1e-8));
    }
  };
  Model model = make_model(quarter_ring(2), elastic_material(), 3, 3);
  model.supports = {{{1, false}}};
  model.initial = {{[](const Point& x) { return 0.1 * x[1]; }, 0.0},
                   {0.0, [](const Point& x) { return x[1]; }}};
  model.loads = {{LoadKind::body, {1.0, 2.0}, {}, {}, [](double t) { return std::cos(t); }, ""},
                 {LoadKind::pressure, {0.5}, {{0, true}}, {}, {}, ""}};
  model.ground_motions = {{{0.6, 0.8, 0.0}, [](double t) { return t; }}};
  model.probes = {{"p", {{0.5, 0.5}, true}}};
  for (const studies::Variant& variant : studies::all_variants)
    check_runs_agree(variant.on(model), TimeScheme::cdm);
  check_runs_agree(model, TimeScheme::cdm4);
  check_runs_agree(model, TimeScheme::rk4);
  model.patches = box_of_patches(2, {2, 2, 1}, 0.05);
  model.materials[0].model = MaterialModel::neo_hookean;
  model.prescribed_motions = {{"top",
                               {{1, true, 2}},
                               {true, false, false},
                               {{{0.1, 0.0}, [](double t) { return 1 + t; }}}}};
  model.absorbing_sides = {{0, true, 3}};
  model.damping = {0.5, 0.001};
  check_runs_agree(model, TimeScheme::cdm);
}

TEST_CASE("an input that is not finite leaves no trace in the next product") {
  Random random(10);
  const Model model = random_model(random, std::vector(3, random_knots(random, 3, 6, 1)), 4);
  for (const Execution& schedule : all_schedules()) {
    System system(model, schedule);
    const Field in = random_field(system, 1);
    const auto product = [&](const Field& field) {
      const Field force = system.algebra().allocate("test::force");
      Field velocity = system.algebra().allocate("test::velocity");
      system.stiffness().add(1.0, field, force, {});
      system.inverse_mass().apply(force, velocity);
      return velocity;
    };
    const Field before = product(in);
    const Field poison = random_field(system, 1);
    system.algebra().scale(NAN, poison);
    product(poison);
    CHECK(difference(product(in), before) == 0.0);
  }
}

TEST_CASE("the kernels agree on planes of many tiles" * slow) {
  for (const int degree : {1, 3, 6, 8}) {
    for (const Patch& patch : {Patch::box({3.0, 1.0}), quarter_ring(2)}) {
      INFO("degree ", degree);
      Model model =
          make_model(patch, elastic_material(), std::max(degree, patch.knots()[1].degree()), 1);
      model.refinement.subdivisions = {290, 19, 1};
      check_kernels_agree(model, true);
    }
  }
}

}  // namespace dualdyn::test
