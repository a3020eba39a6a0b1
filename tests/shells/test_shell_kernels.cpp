// The shell's internal force, in all kernels.
#include "quadrature.hpp"
#include "stepping/stepper.hpp"
#include "support/agreement.hpp"
#include "support/checks.hpp"
#include "support/surfaces.hpp"
#include "surface.hpp"

namespace dualdyn::test {
namespace {

Model flanged_model(MaterialModel kind, Index subdivisions = 4) {
  Material material = elastic_material();
  material.model = kind;
  material.thickness = 0.05;
  Model model = make_model(Patch::box({1.0}), material, 3, subdivisions);
  model.patches = flanged_tube();
  return model;
}

/// (F - I) X
Field mapped_displacement(const Domain& domain, const Matrix3& f) {
  const HostArray<double> field = zeros_on_host("test::mapped", domain.points(), 3);
  for (const Space& space : domain.spaces()) {
    const Patch refined = space.patch().refined(space.knots());
    for (Index i = 0; i < 3 * space.points(); ++i) {
      const Point& x = refined.control_points()[i / 3];
      field(space.entry(i % 3, i / 3)) = dot(f[i % 3], x) - x[i % 3];
    }
  }
  return to_device(field);
}

/// Its copies are equal at the joints.
Field joined_random_field(System& system, std::uint64_t seed, double size) {
  Field field = system.algebra().allocate("test::joined");
  system.inverse_mass().apply(random_field(system, seed), field);
  const double mean = std::sqrt(system.algebra().square(field) / static_cast<double>(field.size()));
  system.algebra().scale(size / mean, field);
  return field;
}

}  // namespace

TEST_CASE("the shell's rule integrates second derivatives and their products") {
  Random random(41);
  for (int degree = 2; degree <= max_degree; ++degree) {
    for (const KnotVector& knots :
         {KnotVector::uniform(degree, 23), random_knots(random, degree, 9, degree)}) {
      const auto bending_energy = [&](const Rule& rule) {
        const CurveTable table(knots, rule.points);
        double sum = 0.0;
        for (Index q = 0; q < rule.size(); ++q) {
          double curvature = 0.0;
          for (int a = 0; a < table.order; ++a)
            curvature +=
                std::sin(static_cast<double>(7 * (table.first[q] + a))) * table.at(q, 2)[a];
          sum += rule.weights[q] * curvature * curvature;
        }
        return sum;
      };
      CHECK(bending_energy(shell_rule(knots)) == near(bending_energy(gauss_rule(knots)), 1e-9));
    }
    CHECK(shell_rule(KnotVector::uniform(degree, 40)).size() < 20 * std::max(4, degree + 1) + 12);
  }
}

TEST_CASE("tuned and reference kernels agree on elastic shells" * slow) {
  Random random(42);
  int variant = 0;
  for (const auto& [degrees, spans] :
       std::vector<std::pair<std::array<int, 2>, std::array<Index, 2>>>{{{2, 2}, {1, 1}},
                                                                        {{2, 3}, {70, 5}},
                                                                        {{3, 3}, {37, 41}},
                                                                        {{3, 2}, {3, 90}},
                                                                        {{4, 5}, {9, 7}},
                                                                        {{6, 4}, {5, 12}},
                                                                        {{8, 7}, {6, 4}},
                                                                        {{3, 8}, {2, 9}}}) {
    INFO("variant ", variant);
    const std::vector knots{random_knots(random, degrees[0], spans[0], degrees[0]),
                            random_knots(random, degrees[1], spans[1], degrees[1])};
    Model model =
        random_shell(random, knots,
                     variant % 2 == 0 ? MaterialModel::elastic : MaterialModel::st_venant_kirchhoff,
                     variant % 4 > 1);
    if (++variant % 3 == 0) model.scheme.quadrature = Quadrature::gauss;
    check_kernels_agree(model, true);
  }
  Model mixed = flanged_model(MaterialModel::elastic);
  mixed.materials.push_back(flanged_model(MaterialModel::st_venant_kirchhoff).materials[0]);
  mixed.materials[1].patches = {0};
  check_kernels_agree(mixed, true);
}

TEST_CASE("tuned and reference kernels agree on plastic shells") {
  Random random(43);
  for (int variant = 0; variant < 3; ++variant) {
    INFO("variant ", variant);
    Model model =
        random_shell(random, {random_knots(random, 3, 6, 3), random_knots(random, 2, 4, 1)},
                     MaterialModel::plastic, variant != 1);
    Material& material = model.materials[0];
    material.thickness_points = 3 + 2 * variant;
    if (variant == 1) material.plasticity = {0.0, 0.0, {{0, 1e-3}, {1e-4, 1.2e-3}, {9e-3, 2e-3}}};
    if (variant == 2)
      material.plasticity = {
          1e-3, 0.0, {}, JohnsonCook{1e-3, 0.3, 0.02, 1.1, 1e-4, 0.0, 1e-3, 1.0}};
    model.initial.velocity = {0.0, [](const Point& x) { return 0.01 * x[0]; },
                              [](const Point& x) { return 0.1 * x[0] * x[0]; }};
    model.probes = {{"p", {{0.02, 0.4}, true}}};
    const auto state_after = [&](Kernel kernel, const Execution& schedule) {
      model.scheme.kernel = kernel;
      Stepper stepper(model, {1e-3}, schedule);
      stepper.advance(150);
      return std::pair(stepper.displacement(), stepper.sample());
    };
    const auto [expected_field, expected] = state_after(Kernel::reference, {});
    REQUIRE(expected.stresses[0].plastic_strain > 1e-4);
    for (const Execution& schedule : all_schedules()) {
      const auto [field, found] = state_after(Kernel::automatic, schedule);
      CHECK(difference(field, expected_field) < 1e-6);
      CHECK(found.energy->plastic == near(expected.energy->plastic, 1e-5));
      CHECK(found.energy->strain == near(expected.energy->strain, 1e-5));
      CHECK(found.stresses[0].von_mises == near(expected.stresses[0].von_mises, 1e-4));
    }
  }
}

TEST_CASE("the force of a shell with joints and clamps is the derivative of its energy") {
  Model model = flanged_model(MaterialModel::st_venant_kirchhoff);
  model.clamped_sides = {{1, false}};
  System system(model);
  const FieldAlgebra& algebra = system.algebra();
  const Field at = joined_random_field(system, 1, 0.01);
  const Field direction = joined_random_field(system, 2, 1.0);
  const Field force = algebra.allocate("test::force");
  const auto energy_after = [&](double move) {
    algebra.combine(move, direction, 1.0, at);
    algebra.set_zero(force);
    return reading(system, system.stiffness(), 1.0, at, force) / 2;
  };
  const double below = energy_after(-1e-7);
  const double above = energy_after(2e-7);
  energy_after(-1e-7);
  CHECK(algebra.dot(force, direction) == near((above - below) / 2e-7, 1e-7));
}

TEST_CASE("a rigid motion strains no shell and no hinge, and a stretch does") {
  const double c = std::cos(2.5);
  const double s = std::sin(2.5);
  const auto energy = [](MaterialModel kind, const Matrix3& f) {
    System system(flanged_model(kind));
    return reading(system, system.stiffness(), 1.0, mapped_displacement(system.domain(), f),
                   system.algebra().allocate("test::force"));
  };
  CHECK(energy(MaterialModel::st_venant_kirchhoff, {{{0, c, -s}, {0, s, c}, {1, 0, 0}}}) < 1e-24);
  CHECK(energy(MaterialModel::elastic, {{{1, 0.3, -0.7}, {-0.3, 1, 0.2}, {0.7, -0.2, 1}}}) < 1e-24);
  CHECK(energy(MaterialModel::elastic, {{{1, 0.3, 0}, {0.3, 1, 0}, {0, 0, 1}}}) > 1e-3);
}

TEST_CASE("a free shell that tumbles keeps both momenta and its energy" * slow) {
  Model model = flanged_model(MaterialModel::st_venant_kirchhoff);
  model.initial.velocity = {[](const Point& x) { return 0.01 + 0.02 * x[2] - 0.01 * x[1]; },
                            [](const Point& x) { return 0.01 * x[0] + 0.004 * x[1] * x[1]; },
                            [](const Point& x) { return -0.02 * x[0] + 0.005; }};
  Stepper stepper(model, {});
  System& system = stepper.system();
  const FieldAlgebra& algebra = system.algebra();
  // The momentum of a velocity is the solution of P π = v.
  const auto momenta = [&] {
    StateEditor editor(system);
    const Field velocity = algebra.allocate("test::velocity");
    const Field now = stepper.velocity();
    editor.edit([&](const Field&, const Field& v) { algebra.copy(now, v); },
                algebra.allocate("test::rest"), velocity);
    const HostArray<double> momentum = to_host(editor.momentum_change());
    const Field moved = mapped_displacement(system.domain(), {{{2, 0, 0}, {0, 2, 0}, {0, 0, 2}}});
    algebra.combine(1.0, stepper.displacement(), 1.0, moved);
    const HostArray<double> x = to_host(moved);
    const Index points = system.domain().points();
    std::array<Point, 2> sums{};
    for (Index i = 0; i < points; ++i) {
      const Point own{momentum(i), momentum(points + i), momentum(2 * points + i)};
      const Point turning = cross({x(i), x(points + i), x(2 * points + i)}, own);
      for (int k = 0; k < 3; ++k) {
        sums[0][k] += own[k];
        sums[1][k] += turning[k];
      }
    }
    return sums;
  };
  const std::array<Point, 2> before = momenta();
  stepper.advance(1'000'000, {}, 150.0);
  const std::array<Point, 2> after = momenta();
  for (int k = 0; k < 2; ++k)
    CHECK(norm(dualdyn::difference(after[k], before[k])) < 1e-10 * norm(before[k]));
  CHECK(stepper.energy_error() < 1e-4);
}

TEST_CASE("joints and clamps leave a thin shell its step, and a thick one most of it") {
  for (const auto& [thickness, least] : {std::pair{0.005, 0.99}, {0.3, 0.9}}) {
    Material material = elastic_material();
    material.thickness = thickness;
    Model model = make_model(Patch::box({1.0, 1.0}), material, 3, 12);
    const double free = find_properties(model).critical_step;
    model.patches.push_back(parallelogram({1, 0, 0}, {1, 0, 0}, {0, 1, 0}));
    model.supports = {{{0, false}}};
    model.clamped_sides = {{0, false}};
    CHECK(find_properties(model).critical_step > least * free);
    model.patches.back() = parallelogram({1, 0, 0}, {0, 0, 1}, {0, 1, 0});
    CHECK(find_properties(model).critical_step > least * free);
  }
}

}  // namespace dualdyn::test
