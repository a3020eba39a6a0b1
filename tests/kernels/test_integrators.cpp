#include <dualdyn/error.hpp>

#include "stepping/runge_kutta.hpp"
#include "support/checks.hpp"
#include "support/fields.hpp"
#include "support/models.hpp"
#include "support/stepping.hpp"

namespace dualdyn::test {
namespace {

/// A curved body with every kind of load, none of which is zero or flat at the start.
Model driven_ring() {
  Model model = make_model(quarter_ring(2), elastic_material(), 2, 3);
  model.supports = {{{1, false}}};
  model.initial = {{[](const Point& x) { return x[0] * x[1]; }, 0.0},
                   {0.0, [](const Point& x) { return x[1]; }}};
  model.loads.resize(3);
  model.loads[0].value = {1.0, [](const Point& x) { return x[0]; }};
  model.loads[0].time = [](double t) { return t < 0.0 ? NAN : std::cos(5 * t + 1); };
  model.loads[1] = {LoadKind::pressure, {0.5}, {{0, true}}, {}, {}, ""};
  model.loads[2] = {
      LoadKind::force, {0.1, 0.2}, {}, {{1.0, 1.0}}, [](double t) { return std::exp(t); }, ""};
  model.ground_motions = {{{1.0, 0.0, 0.0}, [](double t) { return std::sin(3 * t); }}};
  return model;
}

Solver run_steps(const Model& model, TimeScheme scheme, Index steps) {
  Solver solver(model, {1.0 / static_cast<double>(steps), 1.0, 10, scheme});
  solver.advance(steps);
  return solver;
}

}  // namespace

TEST_CASE("cdm has order 2 in time and cdm4 and rk4 have order 4 under loads") {
  Model model = driven_ring();
  const auto order = [&](TimeScheme scheme, TimeScheme other) {
    const Solver reference = run_steps(model, other, 8000);
    const auto error = [&](Index steps) {
      return difference(run_steps(model, scheme, steps).displacement(), reference.displacement());
    };
    return std::log2(error(200) / error(400));
  };
  CHECK(order(TimeScheme::cdm, TimeScheme::rk4) == near(2.0, 0.02));
  CHECK(order(TimeScheme::cdm4, TimeScheme::rk4) == near(4.0, 0.02));
  CHECK(order(TimeScheme::rk4, TimeScheme::cdm4) == near(4.0, 0.03));
  CHECK(run_steps(model, TimeScheme::cdm4, 20).energy_error() < 1e-13);
  model.damping.mass = 0.7;
  CHECK(order(TimeScheme::rk4, TimeScheme::rk4) == near(4.0, 0.03));
  CHECK(order(TimeScheme::cdm, TimeScheme::rk4) == near(2.0, 0.02));
  CHECK(run_steps(model, TimeScheme::rk4, 2000).energy_error() < 1e-9);
  check_contains(error_of<InputError>([&] { return run_steps(model, TimeScheme::cdm4, 100); }),
                 "undamped");
}

TEST_CASE("cdm4-mass has order 4 under loads and order 2 when damped") {
  Model model = driven_ring();
  model.scheme = high_order_scheme();
  const auto order = [&] {
    const Solver reference = run_steps(model, TimeScheme::rk4, 8000);
    const auto error = [&](Index steps) {
      return difference(run_steps(model, TimeScheme::cdm4_mass, steps).displacement(),
                        reference.displacement());
    };
    return std::log2(error(200) / error(400));
  };
  model.scheme.corrections = 0;
  CHECK(order() == near(4.0, 0.03));
  // The correction of the mass leaves a term of order 2, as small as the correction itself.
  model.scheme.corrections = 1;
  const auto error = [&](TimeScheme scheme) {
    return difference(run_steps(model, scheme, 200).displacement(),
                      run_steps(model, TimeScheme::rk4, 4000).displacement());
  };
  CHECK(error(TimeScheme::cdm4_mass) < 0.2 * error(TimeScheme::cdm));
  model.damping.mass = 0.7;
  CHECK(order() > 1.9);
  CHECK(run_steps(model, TimeScheme::cdm4_mass, 50).energy_error() < 1e-12);
}

TEST_CASE("each integrator is stable at 0.99 and unstable at 1.01 of its limit") {
  Model model = make_model(quarter_ring(2), elastic_material(), 3, 5);
  model.supports = {{{1, false}}};
  CHECK(runge_kutta_limit(1.0, 0.0) == near(std::sqrt(8.0), 1e-12));
  for (const TimeScheme scheme :
       {TimeScheme::cdm, TimeScheme::cdm4, TimeScheme::rk4, TimeScheme::cdm4_mass}) {
    for (const double damping : {0.0, 30.0, 150.0}) {
      if (scheme == TimeScheme::cdm4 && damping > 0.0) continue;
      INFO("scheme ", static_cast<int>(scheme), ", damping ", damping);
      model.damping.mass = damping;
      CHECK(amplification(model, scheme, 0.99) < 10);
      CHECK(amplification(model, scheme, 1.01) > 1e3);
      const double limit =
          Solver(model, {std::nullopt, std::nullopt, 10, scheme}).properties().critical_step;
      CHECK_THROWS_AS(Solver(model, {1.01 * limit, std::nullopt, 10, scheme}), InputError);
    }
  }
}

TEST_CASE("rk4 and cdm agree on a probe's velocity and acceleration") {
  Model model = driven_ring();
  model.probes = {{"p", {{1.0, 1.0}, true}}};
  const Motion found = run_steps(model, TimeScheme::rk4, 1000).sample().probes[0];
  const Motion expected = run_steps(model, TimeScheme::cdm, 20000).sample().probes[0];
  CHECK(found.velocity[0] == near(expected.velocity[0], 1e-4));
  CHECK(found.acceleration[1] == near(expected.acceleration[1], 1e-4));
}

}  // namespace dualdyn::test
