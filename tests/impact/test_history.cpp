// Laws with history, in all kernels.
#include "materials/plastic_law.hpp"
#include "materials/user_law.hpp"
#include "stepping/stepper.hpp"
#include "support/checks.hpp"
#include "support/fields.hpp"
#include "support/models.hpp"

namespace dualdyn::test {
namespace {

/// The variants run through a line, a table and Johnson and Cook's law, with and without viscosity.
Model random_plastic_model(Random& random, int dimension, int degree, int variant) {
  std::vector<KnotVector> knots;
  knots.reserve(dimension);
  for (int d = 0; d < dimension; ++d)
    knots.push_back(
        random_knots(random, degree, d == variant % dimension ? 60 / (degree * dimension) : 2, 2));
  Material material = elastic_material();
  material.model = MaterialModel::plastic;
  material.plasticity = {[](const Point& x) { return 2e-3 * (2 + x[0]); }, 0.1};
  if (variant % 3 == 1)
    material.plasticity = {0.0, 0.0, {{0, 3e-3}, {1e-3, 4e-3}, {2e-3, 3.9e-3}, {9e-3, 5e-3}}};
  if (variant % 3 == 2)
    material.plasticity = {3e-3, 0.0, {}, JohnsonCook{4e-3, 0.3, 0.02, 1.1, 1e-4, 0.0, 1e-3, 1.0}};
  if (variant % 2 == 1) material.bulk_viscosity.emplace();
  if (dimension == 1) material.area = [](const Point& x) { return 2 + x[0]; };
  Model model = make_model(random_patch(random, knots, variant % 4 > 1), material, 0, 1);
  model.scheme.mass = Mass::row_sum;
  return model;
}

/// The force, the energy and the dissipation after three random increments.
struct Response {
  Field force;
  double energy;
  double plastic;
  double viscous;
};

Response response_of(System& system, double size) {
  const Field force = system.algebra().allocate("test::force");
  Field displacement;
  for (std::uint64_t seed = 1; seed <= 4; ++seed) {
    displacement = random_field(system, seed);
    system.algebra().scale(size, displacement);
    system.stiffness().add_in_step(1.0, displacement, force, {}, {0.1, seed < 4});
  }
  const auto measured = [&](double* Readings::*which) {
    return system.executor().total([&](double* slot) {
      return system.executor().total([&](double* energy) {
        Readings readings{energy};
        readings.*which = slot;
        system.stiffness().add_in_step(0.0, displacement, force, readings, {0.1, false});
      });
    });
  };
  return {force, measured(&Readings::energy), measured(&Readings::dissipated),
          measured(&Readings::viscous_loss)};
}

/// A spring of stiffness 1 and a dashpot in a row, which relax in the time 2.
struct MaxwellBar {
  static constexpr int dimension = 1;
  static constexpr int components = 1;
  static constexpr int parameters = 0;
  static constexpr bool linear = false;
  static constexpr int internal_variables = 2;  // the dashpot's strain, and its loss

  template <class Number>
  KOKKOS_FUNCTION void stress(const Number (&h)[1][1], const Number* /*none*/, Number* variables,
                              double step, Number (&stress)[1][1]) const {
    const Number trial = h[0][0] - variables[0];
    stress[0][0] = step < HUGE_VAL ? exp(-step / 2) * trial : trial;
    variables[0] += trial - stress[0][0];
    variables[1] += 0.5 * (trial * trial - stress[0][0] * stress[0][0]);
  }
  template <class Number>
  KOKKOS_FUNCTION Number energy(const Number (&h)[1][1], const Number* /*none*/,
                                const Number* variables) const {
    return 0.5 * (h[0][0] - variables[0]) * (h[0][0] - variables[0]);
  }
  template <class Number>
  KOKKOS_FUNCTION Number dissipated(const Number (&/*h*/)[1][1], const Number* /*none*/,
                                    const Number* variables) const {
    return variables[1];
  }
  template <class Number>
  KOKKOS_FUNCTION Number stiffening(const Number (&/*h*/)[1][1], const Number* /*none*/,
                                    const Number* /*variables*/) const {
    return Number{} + 1.0;
  }
};

Model sheared_block(int dimension) {
  Material material = elastic_material();
  material.model = MaterialModel::plastic;
  material.plasticity = {1e-3, 0.01};
  material.bulk_viscosity.emplace();
  Model model = make_model(Patch::box(std::vector(dimension, 1.0)), material, 3, 3);
  model.initial.velocity.assign(
      dimension, [](const Point& x) { return 0.02 * std::sin(5 * x[0] + x[1]) - 0.01; });
  model.contacts = {{"wall", ObstacleShape::plane, {}, {1.0, 0.0, 0.0}}};
  model.contacts[0].friction = 0.3;
  model.probes = {{"p", {{0.3, 0.4, dimension == 3 ? 0.5 : 0.0}}}};
  return model;
}

}  // namespace

TEST_CASE("tuned and reference kernels agree on plasticity and bulk viscosity" * slow) {
  Random random(31);
  int variant = 0;
  for (int dimension = 1; dimension <= 3; ++dimension) {
    for (const int degree : {1, 2, 3, 4, 5, dimension == 3 ? 2 : 8}) {
      INFO(dimension, "D, degree ", degree, ", variant ", variant);
      Model model = random_plastic_model(random, dimension, degree, variant++);
      model.scheme.kernel = Kernel::reference;
      System plain(model);
      const double size = 0.03 / RestState(plain).omega_max();
      const Response expected = response_of(plain, size);
      REQUIRE(expected.plastic > 0.0);

      // The tuned law solves for Johnson and Cook's rate to six digits.
      const double tolerance = model.materials[0].plasticity.johnson_cook ? 1e-6 : 1e-10;
      model.scheme.kernel = Kernel::automatic;
      for (const Execution& schedule : all_schedules()) {
        System tuned(model, schedule);
        const Response found = response_of(tuned, size);
        CHECK(difference(found.force, expected.force) < tolerance);
        CHECK(found.energy == near(expected.energy, 100 * tolerance));
        CHECK(found.plastic == near(expected.plastic, 10 * tolerance));
        if (model.materials[0].bulk_viscosity) CHECK(found.viscous == near(expected.viscous, 1e-9));
      }
    }
  }
}

TEST_CASE("a superposed rotation turns the plastic stress and changes nothing else") {
  Material given = elastic_material();
  given.model = MaterialModel::plastic;
  given.plasticity = {5e-3, 0.05};
  const MaterialField material(given, 3);
  const PlasticLaw<3> law{{}, 1.0, 2.0, Hardening(material)};
  double data[2][PlasticLaw<3>::data_size];
  for (double* own : data)
    law.prepare({{}, {{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}}, 1.0, 1.0}, material, own);
  Random random(7);
  Matrix3 f{{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};
  for (int step = 0; step < 200; ++step) {
    for (int k = 0; k < 9; ++k)
      f[k / 3][k % 3] += uniform(random, -4e-3, 4e-3) + (k == 1 ? 5e-3 : 0.0);
    const double a = uniform(random, -3, 3);
    const double b = uniform(random, -3, 3);
    const Matrix3 turn{{{std::cos(a), -std::sin(a), 0},
                        {std::cos(b) * std::sin(a), std::cos(b) * std::cos(a), -std::sin(b)},
                        {std::sin(b) * std::sin(a), std::sin(b) * std::cos(a), std::cos(b)}}};
    double plain[3][3];
    double turned[3][3];
    for (int k = 0; k < 9; ++k) {
      const Point column{f[0][k % 3], f[1][k % 3], f[2][k % 3]};
      plain[k / 3][k % 3] = column[k / 3] - (k % 4 == 0 ? 1 : 0);
      turned[k / 3][k % 3] = dot(turn[k / 3], column) - (k % 4 == 0 ? 1 : 0);
    }
    law.apply(data[0], plain, {1.0, true});
    law.apply(data[1], turned, {1.0, true});
    for (int k = 0; k < 9; ++k) {
      const Point column{plain[0][k % 3], plain[1][k % 3], plain[2][k % 3]};
      REQUIRE(std::abs(turned[k / 3][k % 3] - dot(turn[k / 3], column)) < 1e-12);
    }
  }
  constexpr int strain = PlasticLaw<3>::first_variable + PlasticVariables::strain;
  CHECK(data[0][strain] > 0.5);
  CHECK(data[1][strain] == near(data[0][strain], 1e-11));
}

TEST_CASE("sampling changes no bit of a run with plasticity and friction") {
  for (const Execution& schedule : all_schedules()) {
    Stepper quiet(sheared_block(2), {}, schedule);
    Stepper watched(sheared_block(2), {}, schedule);
    quiet.advance(40);
    for (int step = 0; step < 40; ++step) {
      watched.velocity();
      watched.advance(1);
    }
    CHECK(difference(watched.displacement(), quiet.displacement()) == 0.0);
    CHECK(quiet.sample().energy->plastic > 0.0);
    CHECK(quiet.sample().energy->friction > 0.0);
    CHECK(watched.sample().energy->dissipated == quiet.sample().energy->dissipated);
  }
}

TEST_CASE("an edit of the state keeps the history and the energy balance") {
  Solver solver(sheared_block(2));
  solver.advance(33);
  const Sample before = solver.sample();
  solver.edit_state([](const Field&, const Field&) {});
  const Sample after = solver.sample();
  CHECK(after.stresses[0].plastic_strain == near(before.stresses[0].plastic_strain, 1e-12));
  CHECK(after.energy->dissipated == near(before.energy->dissipated, 1e-12));
  solver.advance(100);
  CHECK(solver.energy_error() < 0.01);
}

TEST_CASE("an edit before the first step replaces the start, and a later one adds to the history") {
  for (const Execution& schedule : all_schedules()) {
    Stepper stepper(sheared_block(3), {}, schedule);
    const FieldAlgebra& algebra = stepper.system().algebra();
    const Field rough = random_field(stepper.system(), 1);
    const auto strain_after_adding = [&](double size) {
      stepper.edit_state(
          [&](const Field& u, const Field&) { algebra.combine(size, rough, 1.0, u); });
      return stepper.sample().stresses[0].plastic_strain;
    };
    REQUIRE(strain_after_adding(0.01) > 1e-3);
    CHECK(strain_after_adding(-0.01) == 0.0);
    stepper.advance(1);
    const double first = strain_after_adding(0.01);
    stepper.advance(1);
    CHECK(strain_after_adding(-0.01) > 1.2 * first);
  }
}

TEST_CASE("a law of the user with history relaxes as its closed form does") {
  Model model = make_model(Patch::box({1.0}), elastic_material(), 2, 5);
  model.materials[0].law = compile_law(UserHistoryAdapter<MaxwellBar>{{MaxwellBar{}}});
  model.supports = {{{0, false}}};
  model.prescribed_motions = {{"end", {{0, true}}, {true, true, true}, {{{0.01}, {}}}}};
  model.initial.displacement = {[](const Point& x) { return 0.01 * x[0]; }};
  model.probes = {{"p", {{0.3}}}};
  for (const Execution& schedule : all_schedules()) {
    Stepper stepper(model, {1e-3}, schedule);
    stepper.advance(1000);
    const Sample& sample = stepper.sample();
    const double stress = 0.01 * std::exp(-0.5);
    CHECK(sample.reactions[0][0] == near(stress, 1e-3));
    CHECK(sample.stresses[0].stress[0] == near(stress, 1e-3));
    CHECK(sample.stresses[0].plastic_strain == near(0.01 - stress, 2e-3));
    CHECK(sample.energy->dissipated == near((1e-4 - stress * stress) / 2, 2e-3));
  }
}

TEST_CASE("the quick logarithm and power of two have eight digits") {
  Random random(4);
  for (int trial = 0; trial < 2000; ++trial) {
    const double x = uniform(random, -1000, 1000) * (trial % 2 == 0 ? 1.0 : 1e-3);
    CHECK(quick_exp2(x) == near(std::exp2(x), 1e-8));
    CHECK(std::abs(quick_log2(std::exp2(x)) - x) < 1e-8);
  }
}

TEST_CASE("the stress after a step is Johnson and Cook's at any rate, and in a molten point") {
  Random random(5);
  const auto between = [&](double low, double high) {
    return std::exp(uniform(random, std::log(low), std::log(high)));
  };
  for (int trial = 0; trial < 5000; ++trial) {
    Material material;
    material.model = MaterialModel::plastic;
    material.density = 1.0;
    material.young = 1.0;
    material.poisson = 0.3;
    const double c = between(1e-5, 0.5);
    material.plasticity = {3e-3, 0.0, {}, JohnsonCook{4e-3, 0.3, c, 1.1, 1.0, 0.0, 1.0, 1.0}};
    const JohnsonCookStress law{MaterialField(material, 3)};
    const double strength = trial % 100 == 0 ? 0.0 : between(1e-5, 1e-2);
    const double excess = between(1e-12, 1e-1);
    const double step = between(1e-14, 1e-2);
    const double strain = between(1e-12, 10);
    const double work = trial % 50 == 0 ? 0.0 : between(1e-9, 2);
    const double cool = 1 - std::pow(std::min(0.9 * work, 1.0), 1.1);
    const double hard = 3e-3 + 4e-3 * std::pow(strain, 0.3);
    INFO("c ", c, ", strength ", strength, ", excess ", excess, ", step ", step);
    const auto check = [&](auto zero) {
      const double drop = least_lane(law.drop(zero + excess, zero + strength, zero + 1.0, step));
      REQUIRE(drop > 0.0);
      const double of_rate = c * strength * std::log(std::max(1.0, drop / step));
      const double miss =
          std::abs(excess - drop - of_rate) / (drop > 0.999 * step ? 1 + c * strength / drop : 1.0);
      CHECK(miss <= 1e-4 * c * strength + 3e-7 * excess);
      CHECK(miss <= 1e-3 * drop);
      CHECK(std::abs(least_lane(law.strength(zero + strain, zero + work)) - hard * cool) <
            5e-7 * hard);
    };
    check(0.0);
#if !DUALDYN_SEPARATE_MEMORY
    check(Bundle{});
#endif
  }
}

#if !DUALDYN_SEPARATE_MEMORY
TEST_CASE("the SIMD exponential and logarithm are right to round-off") {
  Random random(3);
  for (int trial = 0; trial < 1000; ++trial) {
    const double x = uniform(random, -690, 690) * (trial % 2 == 0 ? 1.0 : 1e-3);
    CHECK(exponential(Simd<double>{} + x)[1] == near(std::exp(x), 1e-15));
    CHECK(logarithm(Simd<double>{} + std::exp(x))[0] == near(std::log(std::exp(x)), 1e-15));
  }
}
#endif

}  // namespace dualdyn::test
