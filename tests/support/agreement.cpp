#include "support/agreement.hpp"

#include "reference/reference.hpp"
#include "support/checks.hpp"

namespace dualdyn::test {

Action action_of(const System& system, Operator& matrix, const Field& in) {
  const Field result = system.algebra().allocate("test::result");
  matrix.add(0.5, in, result, {});
  return {result, reading(system, matrix, -2.0, in, result)};
}

void check_same_action(const Action& found, const Action& expected, double energy_tolerance) {
  CHECK(difference(found.result, expected.result) < 1e-12);
  CHECK(found.energy == near(expected.energy, energy_tolerance));
}

std::array<Action, 3> actions_of(const System& system, InverseMass& mass) {
  const Field momentum = random_field(system, 2);
  const Field other = random_field(system, 3);
  system.algebra().combine(3.0, momentum, 1.0, other);
  const Field velocity = random_field(system, 4);
  mass.apply(other, velocity);
  const Field moved = system.algebra().allocate("test::moved");
  system.algebra().copy(velocity, moved);
  const Executor& executor = system.algebra().executor();
  double with_other = 0.0;
  const double with_own = executor.total([&](double* own) {
    with_other = executor.total([&](double* slot) {
      const VelocityProducts products{other, own, slot};
      mass.add(0.7, momentum, moved, &products);
    });
  });
  return {{{velocity, 1.0}, {moved, with_own}, {moved, with_other}}};
}

void check_same_inverse(const std::array<Action, 3>& found, const std::array<Action, 3>& expected) {
  for (std::size_t i = 0; i < found.size(); ++i) check_same_action(found[i], expected[i]);
}

void check_kernels_agree(Model model, bool with_mass, const std::vector<Execution>& schedules) {
  // At high degrees the balance is no better than its round-off, so all get the same diagonal.
  model.scheme.mass = Mass::row_sum;
  const Kernel tuned_kernel = std::exchange(model.scheme.kernel, Kernel::reference);
  System plain(model);
  const Domain& domain = plain.domain();
  const Field diagonal = plain.row_sum_masses();
  const Field in = random_field(plain, 1);
  if (!plain.linear()) plain.algebra().scale(0.1 / RestState(plain).omega_max(), in);
  const Action force = action_of(plain, plain.stiffness(), in);
  const Action momentum =
      with_mass ? action_of(plain, *plain.make_consistent_mass(), in) : Action{};
  const auto velocities =
      actions_of(plain, *make_reference_dual_mass(plain.algebra(), domain, diagonal));
  for (const Execution& schedule : schedules) {
    INFO("teams of ", schedule.teams ? schedule.team_size : -1);
    model.scheme.kernel = tuned_kernel;
    System tuned(model, schedule);
    // The reference's energy of a nonlinear solid is a difference of large terms.
    check_same_action(action_of(tuned, tuned.stiffness(), in), force,
                      plain.linear() ? 1e-12 : 1e-8);
    if (with_mass) check_same_action(action_of(tuned, *tuned.make_consistent_mass(), in), momentum);
    check_same_inverse(actions_of(tuned, *make_dual_mass(tuned.executor(), domain, diagonal)),
                       velocities);
    if (!tuned.uses(Kernel::kronecker)) continue;
    model.scheme.kernel = Kernel::tile;
    System tiled(model, schedule);
    check_same_action(action_of(tiled, tiled.stiffness(), in), force,
                      plain.linear() ? 1e-12 : 1e-8);
  }
}

void check_high_order_agrees(Model model, const std::vector<Execution>& schedules) {
  model.scheme = high_order_scheme();
  model.scheme.kernel = Kernel::reference;
  System plain(model);
  const Field in = random_field(plain, 1);
  const Action force = action_of(plain, plain.stiffness(), in);
  const double tau =
      plain.algebra().dot(in, in) / force.energy / static_cast<double>(plain.algebra().size());
  const auto results_of = [&](System& system) {
    const Field modified = system.algebra().allocate("test::modified");
    system.mass_modification(tau).add(0.7, in, modified);
    // The inverse of a Gram matrix of high degree magnifies round-off, so it is given smooth data.
    const Field momentum = system.algebra().allocate("test::momentum");
    plain.make_consistent_mass()->add(1.0, in, momentum, {});
    const Field velocity = system.algebra().allocate("test::velocity");
    system.uncorrected_mass().add(0.3, momentum, velocity, nullptr);
    return std::pair(modified, velocity);
  };
  const auto expected = results_of(plain);
  for (const Execution& schedule : schedules) {
    INFO("teams of ", schedule.teams ? schedule.team_size : -1);
    model.scheme.kernel = Kernel::automatic;
    System tuned(model, schedule);
    check_same_action(action_of(tuned, tuned.stiffness(), in), force);
    const auto found = results_of(tuned);
    CHECK(difference(found.first, expected.first) < 1e-10);
    CHECK(difference(found.second, expected.second) < 1e-6);
  }
}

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
  for (int side = 0; side < 2 * dimension; ++side) {
    Support support{{side / 2, side % 2 == 1}};
    for (bool& fixed : support.components) fixed = random() % 3 == 0;
    model.supports.push_back(support);
  }
  return model;
}

}  // namespace dualdyn::test
