#include <dualdyn/error.hpp>

#include "algebra/lanczos.hpp"
#include "analysis/field_sampler.hpp"
#include "runtime/number_math.hpp"
#include "runtime/simd.hpp"
#include "stepping/stepper.hpp"
#include "support/checks.hpp"
#include "support/fields.hpp"
#include "support/models.hpp"
#include "support/patches.hpp"

namespace dualdyn::test {
namespace {

constexpr std::array solids{MaterialModel::st_venant_kirchhoff, MaterialModel::neo_hookean};
constexpr double lame = 1.5;  // of elastic_material, whose shear modulus is 1

Model solid_model(const Patch& patch, MaterialModel solid, int degree, Index subdivisions) {
  Model model = make_model(patch, elastic_material(), degree, subdivisions);
  model.materials[0].model = solid;
  return model;
}

/// The force per undeformed area in uniaxial stress, and the lateral stretch.
std::array<double, 2> uniaxial(MaterialModel solid, double stretch) {
  if (solid == MaterialModel::st_venant_kirchhoff)
    return {2.6 * stretch * (stretch * stretch - 1) / 2,
            std::sqrt(1 - 0.3 * (stretch * stretch - 1))};
  // The lateral stress vanishes where s² - 1 + λ ln(stretch · s²) = 0.
  double square = 1.0;
  for (int i = 0; i < 50; ++i)
    square -= (square - 1 + lame * std::log(stretch * square)) / (1 + lame / square);
  return {stretch - square / stretch, std::sqrt(square)};
}

/// The tangent of a force at a displacement, by central differences.
struct Tangent final : Operator {
  Tangent(System& system, Field base) : system(system), base(std::move(base)) {}

  void add(double scale, const Field& in, const Field& out, const Readings& readings) override {
    const FieldAlgebra& algebra = system.algebra();
    const Field product = algebra.allocate("test::product");
    const Field near_base = algebra.allocate("test::near");
    const double size = 1e-6 / std::sqrt(algebra.dot(in, in));
    for (const double step : {size, -size}) {
      algebra.copy(base, near_base);
      algebra.combine(step, in, 1.0, near_base);
      system.stiffness().add(0.5 / step, near_base, product, {});
    }
    algebra.combine(scale, product, 1.0, out);
    if (readings.energy != nullptr) algebra.add_dot(in, product, readings.energy);
  }

  System& system;
  Field base;
};

/// Linear momentum, and then angular momentum about the origin.
std::array<Point, 2> momenta(Stepper& stepper) {
  struct Grab final : StateVisitor {
    void field(const std::string& name, const Field& values, Copies /*copies*/) override {
      if (name == "momentum") momentum = values;
    }
    void numbers(const std::string& /*name*/, double* /*numbers*/, std::size_t /*count*/) override {
    }
    void points(const std::string& /*name*/, PointValues& /*values*/) override {}
    Field momentum;
  } grab;
  stepper.visit_state(grab);
  const Domain& domain = stepper.system().domain();
  const HostArray<double> x = control_points(domain);
  const HostArray<double> u = to_host(stepper.displacement());
  const HostArray<double> p = to_host(grab.momentum);
  std::array<Point, 2> sums{};
  for (Index i = 0, n = domain.points(); i < n; ++i) {
    const Point own{p(i), p(n + i), p(2 * n + i)};
    const Point moment =
        cross({x(i) + u(i), x(n + i) + u(n + i), x(2 * n + i) + u(2 * n + i)}, own);
    for (int c = 0; c < 3; ++c) {
      sums[0][c] += own[c];
      sums[1][c] += moment[c];
    }
  }
  return sums;
}

}  // namespace

#if !DUALDYN_SEPARATE_MEMORY
TEST_CASE("the logarithm of a register is that of the standard library") {
  Random random(1);
  for (int trial = 0; trial < 20000; ++trial) {
    const double x = trial % 2 == 0 ? std::exp(uniform(random, -9, 9)) - 1
                                    : uniform(random, -1, 1) * std::exp(uniform(random, -40, 0));
    REQUIRE(log_one_plus(Simd<double>{} + x)[0] == near(std::log1p(x), 1e-15));
  }
}
#endif

TEST_CASE("both solids match linear elasticity under a small load") {
  for (const MaterialModel solid : solids) {
    for (int dimension = 1; dimension <= 3; ++dimension) {
      const auto departure = [&](double load) {
        Model model =
            solid_model(dimension == 1 ? Patch::box({2.0}) : quarter_ring(dimension), solid, 2, 3);
        model.supports = {{{dimension == 1 ? 0 : 1, false}}};
        model.loads.emplace_back().value.assign(dimension, load);
        const Solver found = run_to(model, 2.0, 0.01);
        CHECK(found.energy_error() < 1e-5);
        model.materials[0].model = MaterialModel::elastic;
        CHECK(found.properties().omega_max == near(find_properties(model).omega_max, 1e-4));
        return difference(found.displacement(), run_to(model, 2.0, 0.01).displacement());
      };
      CHECK(departure(1e-9) < 1e-8);
      CHECK(departure(1e-3) / departure(1e-5) == near(100, 0.02));
    }
  }
}

TEST_CASE("a rigid rotation gives no force and no stress") {
  const Matrix3 rotation{
      {{2.0 / 3, -1.0 / 3, 2.0 / 3}, {2.0 / 3, 2.0 / 3, -1.0 / 3}, {-1.0 / 3, 2.0 / 3, 2.0 / 3}}};
  for (const MaterialModel solid : solids) {
    for (const Execution& schedule : all_schedules()) {
      System system(solid_model(quarter_ring(3), solid, 3, 4), schedule);
      const Field u = affine_displacement(system.domain(), rotation);
      const Field force = system.algebra().allocate("test::force");
      CHECK(std::abs(reading(system, system.stiffness(), 1.0, u, force)) < 1e-13);
      CHECK(reading(system, system.stiffness(), 1.0, u, force, &Readings::stiffening) ==
            near(1.0, 1e-12));
      CHECK(std::sqrt(system.algebra().dot(force, force)) < 1e-13);
      const std::vector<double> stress =
          FieldSampler(system.domain().spaces()[0], 1).stresses(to_host(u).data());
      CHECK(*std::max_element(stress.begin(), stress.end()) < 1e-12);
    }
  }
}

TEST_CASE("a pulled and a pressed block settle to the closed form of uniaxial stress") {
  for (const MaterialModel solid : solids) {
    for (const double stretch : {1.5, 0.8}) {
      Model model = solid_model(Patch::box({1.0, 1.0, 1.0}), solid, 2, 1);
      model.scheme.kernel = stretch > 1 ? Kernel::automatic : Kernel::team;
      model.supports = {{{0, false}, {true, false, false}},
                        {{1, false}, {false, true, false}},
                        {{2, false}, {false, false, true}}};
      const History ramp = [](double t) {
        return t < 8 ? std::pow(std::sin(pi * t / 16), 2) : 1.0;
      };
      model.prescribed_motions = {
          {"end", {{0, true}}, {true, false, false}, {{{stretch - 1, 0.0, 0.0}, ramp}}}};
      model.probes = {{"corner", {{1.0, 1.0, 1.0}}}};
      model.damping.mass = 2.0;
      Solver solver = run_to(model, 60.0);
      const Sample sample = solver.sample();
      const auto [force, lateral] = uniaxial(solid, stretch);
      CHECK(sample.reactions[0][0] == near(force, 1e-9));
      CHECK(sample.probes[0].displacement[1] == near(lateral - 1, 1e-9));
      CHECK(solver.energy_error() < 1e-3);
      const Domain domain(model);
      const std::vector<double> stress =
          FieldSampler(domain.spaces()[0], 1).stresses(to_host(solver.displacement()).data());
      CHECK(stress[0] == near(force / (lateral * lateral), 1e-8));
    }
  }
}

TEST_CASE("a free body that spins and twists keeps its momenta and its energy") {
  for (const MaterialModel solid : solids) {
    Model model = solid_model(Patch::box({1.0}), solid, 3, 4);
    model.patches = box_of_patches(3, {1, 1, 2}, 0.05);
    model.scheme.kernel = solid == MaterialModel::neo_hookean ? Kernel::automatic : Kernel::team;
    model.initial.velocity = {
        [](const Point& x) { return 0.1 - (x[1] - 0.5) * 1.2 * x[2] + 0.3 * x[2]; },
        [](const Point& x) { return (x[0] - 0.5) * 1.2 * x[2]; },
        [](const Point& x) { return -0.3 * x[0]; }};
    Stepper stepper(model, {std::nullopt, 30.0});
    const auto before = momenta(stepper);
    double most_strain = 0.0;
    stepper.advance(
        1'000'000,
        [&](const Sample& sample) {
          if (sample.energy) most_strain = std::max(most_strain, sample.energy->strain);
        },
        30.0);
    const auto after = momenta(stepper);
    MESSAGE("energy error ", stepper.energy_error(), " in ", stepper.clock().steps_taken(),
            " steps");
    CHECK(before[0][0] == near(0.25, 1e-9));
    for (int kind = 0; kind < 2; ++kind)
      CHECK(norm(dualdyn::difference(before[kind], after[kind])) < 1e-12);
    CHECK(most_strain > 0.1 * stepper.sample().energy->kinetic);
    CHECK(stepper.energy_error() < 1e-3);
    CHECK(stepper.clock().time() == 30.0);
  }
}

TEST_CASE("the estimate of stiffening is safe and not far above the truth") {
  const std::vector<Matrix3> states{{{{1.6, 0, 0}, {0, 0.8, 0}, {0, 0, 0.8}}},
                                    {{{0.6, 0, 0}, {0, 1, 0}, {0, 0, 1}}},
                                    {{{0.7, 0, 0}, {0, 0.7, 0}, {0, 0, 0.7}}},
                                    {{{1.3, 0, 0}, {0, 1.3, 0}, {0, 0, 1.3}}},
                                    {{{1, 0.8, 0}, {0, 1, 0}, {0, 0, 1}}}};
  for (const MaterialModel solid : solids) {
    for (const double poisson : {0.0, 0.3, 0.48}) {
      Model model = solid_model(quarter_ring(3), solid, 2, 3);
      model.materials[0].poisson = poisson;
      System system(model);
      const double at_rest = std::pow(RestState(system).omega_max(), 2);
      for (const Matrix3& f : states) {
        Tangent tangent(system, affine_displacement(system.domain(), f));
        const double estimate = std::max(
            1.0, reading(system, system.stiffness(), 0.0, tangent.base,
                         system.algebra().allocate("test::unused"), &Readings::stiffening));
        // A St Venant-Kirchhoff solid that is pressed hard is unstable, and has no highest
        // frequency.
        if (solid == MaterialModel::st_venant_kirchhoff && f[0][0] < 1) continue;
        const double truth =
            largest_eigenvalue(system.algebra(), tangent, system.inverse_mass(), 1e-4) / at_rest;
        INFO("poisson ", poisson, ", F_xx ", f[0][0], ": ", estimate, " for ", truth);
        CHECK(estimate > 0.95 * truth);
        CHECK(estimate < 3 * std::max(1.0, truth));
      }
    }
  }
}

TEST_CASE("the step shortens as a solid stiffens and grows again afterwards") {
  Model model = solid_model(Patch::box({1.0, 1.0}), MaterialModel::neo_hookean, 2, 3);
  model.supports = {{{0, false}, {true, false, false}},
                    {{1, false}, {false, true, false}},
                    {{1, true}, {false, true, false}}};
  const History press = [](double t) { return t < 20 ? std::pow(std::sin(pi * t / 20), 2) : 0.0; };
  model.prescribed_motions = {{"press", {{0, true}}, {true, false, false}, {{{-0.6, 0.0}, press}}}};
  Stepper stepper(model, {std::nullopt, 150.0});
  const double first = stepper.clock().step();
  stepper.advance(1'000'000, {}, 150.0);
  CHECK(stepper.clock().shortest_step() < 0.5 * first);
  CHECK(stepper.clock().step() > 0.8 * first);
  CHECK(stepper.clock().time() == 150.0);
  CHECK(stepper.energy_error() < 1e-3);
}

TEST_CASE("the default step follows a load that comes on quickly at any time") {
  for (const MaterialModel solid : solids) {
    for (const double start : {0.0, 1.234}) {
      Model model = solid_model(Patch::box({1.0}), solid, 3, 32);
      model.materials[0].young = 1.0;
      model.supports = {{{0, false}}};
      model.probes = {{"tip", {{1.0}}}};
      model.loads = {{LoadKind::traction,
                      {solid == MaterialModel::neo_hookean ? -0.3 : 0.2},
                      {{0, true}},
                      {},
                      [start](double t) { return std::clamp((t - start) / 0.1, 0.0, 1.0); },
                      ""}};
      Solver solver = run_to(model, start + 0.8);
      CHECK(solver.energy_error() < 5e-3);
      CHECK(solver.sample().probes[0].displacement[0] ==
            near(run_to(model, start + 0.8, 1e-3).sample().probes[0].displacement[0], 2e-3));
    }
  }
}

TEST_CASE("stiffness damping turns nothing inside out that the motion does not") {
  for (const MaterialModel solid : solids) {
    Model model = solid_model(Patch::box({1.0}), solid, 3, 128);
    model.materials[0].young = 1.0;
    model.supports = {{{0, false}}};
    model.initial.velocity = {-0.07};
    model.damping.stiffness = 0.06;
    Solver solver = run_to(model, 0.05);
    CHECK(solver.sample().energy->dissipated > 0.0);
    CHECK(solver.energy_error() < 1e-6);
  }
}

TEST_CASE("every kernel says where a solid turns inside out") {
  for (const Kernel kernel : {Kernel::automatic, Kernel::team, Kernel::reference}) {
    Model model = solid_model(Patch::box({1.0}), MaterialModel::st_venant_kirchhoff, 2, 10);
    model.patches = {Patch::box({1.0, 1.0, 1.0}),
                     shifted(Patch::box({1.0, 1.0, 1.0}), {1.0, 0.0, 0.0})};
    model.refinement.subdivisions = {3, 10, 6};
    model.scheme.kernel = kernel;
    const Point centre{1.6, 0.3, 0.7};
    const Function pinch = [&](const Point& x) {
      return -4 * (x[1] - centre[1]) *
             std::exp(-std::pow(norm(dualdyn::difference(x, centre)) / 0.2, 2));
    };
    const auto check_place = [&](const std::string& text) {
      check_contains(text, "in patch 1");
      std::istringstream numbers(text.substr(text.find("point (") + 7));
      Point place{};
      char comma = 0;
      numbers >> place[0] >> comma >> place[1] >> comma >> place[2];
      CHECK_MESSAGE(norm(dualdyn::difference(place, centre)) < 0.3, text);
    };
    model.initial.displacement = {0.0, pinch, 0.0};
    check_place(error_of<InputError>([&] { return Solver(model); }));
    model.initial = {{}, {0.0, [&](const Point& x) { return 30 * pinch(x); }, 0.0}};
    check_place(error_of<NumericalError>([&] { Solver(model).advance(100); }));
  }
}

TEST_CASE("a nonlinear NURBS bar keeps its own law under the weighted tests of dual-row-sum") {
  const Patch bar({KnotVector::uniform(2, 1)}, {{0.0}, {0.5}, {1.0}}, {1.0, 1.2, 1.0});
  Model model = make_model(bar, {MaterialModel::neo_hookean, 1.0, 0.0, 1.0, 0.0}, 3, 8);
  model.supports = {{{0, false}}};
  model.loads = {{LoadKind::traction,
                  {0.3},
                  {{0, true}},
                  {},
                  [](double t) { return std::min(t / 20, 1.0); },
                  ""}};
  model.damping.mass = 3.0;
  model.scheme.mass = Mass::dual_row_sum;
  model.probes = {{"tip", {{1.0}, true}}};
  for (const Kernel kernel : {Kernel::automatic, Kernel::team, Kernel::reference}) {
    model.scheme.kernel = kernel;
    // At rest the stretch F solves (F - 1 / F) / 2 = 0.3.
    CHECK(run_to(model, 40.0).sample().probes[0].displacement[0] ==
          near(std::sqrt(1.09) - 0.7, 1e-5));
  }
}

}  // namespace dualdyn::test
