#include <dualdyn/error.hpp>

#include "analysis/modes.hpp"

#include "stepping/energy_monitor.hpp"
#include "support/checks.hpp"
#include "support/fields.hpp"
#include "support/models.hpp"
#include "support/stepping.hpp"

namespace dualdyn::test {
namespace {

Model ringing_square(Index elements) {
  Model model = make_model(distorted_square(), elastic_material(), 3, elements);
  model.supports = all_sides_fixed(2);
  model.initial.velocity = {[](const Point& x) { return x[0] < 0.4 ? 1.0 : -x[1]; },
                            [](const Point& x) { return std::sin(40 * x[0] * x[1]); }};
  return model;
}

}  // namespace

TEST_CASE("the distorted square keeps its energy over 100000 steps at 0.99 of the critical step") {
  const Model model = ringing_square(16);
  Solver solver(model, {0.99 * find_properties(model).critical_step, std::nullopt});
  const Energy start = *solver.sample().energy;
  solver.advance(100'000);
  const Energy end = *solver.sample().energy;
  CHECK(end.strain > 0.1 * start.kinetic);
  CHECK(end.kinetic + end.strain == near(start.kinetic, 1e-9));
  CHECK(solver.energy_error() < 1e-9);
}

TEST_CASE("the critical step is that of the highest mode and a longer one is refused") {
  const Model model = ringing_square(8);
  System system(model);
  const double critical = 2 / lowest_modes(system, system.domain().free_dofs()).back().omega;
  CHECK(find_properties(model, system).critical_step == near(critical, 1e-10));
  check_contains(error_of<InputError>([&] {
                   return Solver(model, {1.0001 * critical, 1.0});
                 }),
                 "above the critical step");
  CHECK(Solver(model).step() == near(0.9 * critical, 1e-10));
  const double landing = 1.0 / Solver(model, {std::nullopt, 1.0}).step();
  CHECK(landing == near(std::ceil(1 / (0.9 * critical)), 1e-14));
}

TEST_CASE("the monitor stops a run just above the critical step before it overflows") {
  EnergyMonitor monitor(1.0, 0.0);
  check_contains(error_of<NumericalError>([&] {
                   step_freely(ringing_square(8), TimeScheme::cdm, 1.001,
                               [&](Sample& sample) { monitor.check(sample); });
                 }),
                 "runs away");
}

TEST_CASE("a free curved body keeps its momentum") {
  Material material = elastic_material();
  material.density = [](const Point& x) { return 1 + x[2]; };
  Model model = make_model(quarter_ring(3), material, 3, 4);
  model.initial.velocity = {[](const Point& x) { return x[2]; }, 2.0,
                            [](const Point& x) { return x[0] * x[1]; }};
  Solver solver(model);
  const System system(model);
  const Index points = system.domain().points();
  const Point exact{0.75 * pi * 5 / 6, 0.75 * pi * 3, 15.0 / 8 * 1.5};
  const auto momentum = [&] {
    const HostArray<const double> velocity = to_host(solver.velocity());
    const HostArray<double> masses = to_host(system.row_sum_masses());
    Point sum{};
    for (Index i = 0; i < 3 * points; ++i) sum[i / points] += masses(i % points) * velocity(i);
    return sum;
  };
  const Point start = momentum();
  solver.advance(2000);
  const Point end = momentum();
  for (int c = 0; c < 3; ++c) {
    CHECK(start[c] == near(exact[c], 1e-8));
    CHECK(end[c] == near(start[c], 1e-11));
  }
}

TEST_CASE("a damped mode follows its closed form and the balance counts the loss") {
  Model model = make_model(Patch::box({1.0}), wave_material(), 4, 16);
  model.supports = all_sides_fixed(1);
  model.damping.mass = 0.8;
  model.initial.velocity = {[](const Point& x) { return std::sin(pi * x[0]); }};
  model.probes = {{"middle", {{0.5}}}};
  Solver solver = run_to(model, 1.3, 1e-4);
  const Sample sample = solver.sample();
  const double omega = std::sqrt(pi * pi - 0.16);
  const double u = std::exp(-0.4 * 1.3) * std::sin(omega * 1.3) / omega;
  const double v = std::exp(-0.4 * 1.3) * std::cos(omega * 1.3) - 0.4 * u;
  CHECK(sample.probes[0].displacement[0] == near(u, 1e-6));
  CHECK(sample.probes[0].velocity[0] == near(v, 1e-6));
  CHECK(sample.energy->dissipated == near((1 - v * v - pi * pi * u * u) / 4, 1e-6));
  CHECK(solver.energy_error() < 1e-11);
}

TEST_CASE("strong damping shortens the default step so that a body slides the right distance") {
  Model model = make_model(Patch::box({1.0}), wave_material(), 2, 8);
  model.damping.mass = 100.0;
  model.initial.velocity = {1.0};
  CHECK(relative_error(model, run_to(model, 1.0).displacement(), {0.01}) < 0.011);
  CHECK(Solver(model, {0.02, 1.0}).properties().warnings.size() == 1);
}

TEST_CASE("the last step lands on the end exactly") {
  Model model = make_model(Patch::box({1.0}), wave_material(), 2, 8);
  model.loads = {{LoadKind::body, {1.0}, {}, {}, [](double t) { return std::sqrt(0.7 - t); }, ""}};
  CHECK(run_to(model, 0.7, 0.01).sample().time == 0.7);
}

TEST_CASE("scaling a late load by 1e30 or 1e-30 scales the answer and raises no alarm") {
  const auto response = [](double scale) {
    Model model = make_model(quarter_ring(2), elastic_material(), 3, 6);
    model.supports = {{{1, false}}};
    model.loads.emplace_back().value = {scale, 0.0};
    model.loads[0].time = [](double t) { return t < 1.0 ? 0.0 : std::cos(3 * t); };
    model.probes = {{"tip", {{1.0, 1.0}, true}}};
    Solver solver = run_to(model, 20.0);
    CHECK(solver.energy_error() < 1e-11);
    return solver.sample().probes[0].displacement[0] / scale;
  };
  CHECK(response(1e30) == near(response(1.0), 1e-10));
  CHECK(response(1e-30) == near(response(1.0), 1e-10));
}

TEST_CASE("a body at rest or rigidly displaced raises no alarm") {
  Model model = make_model(quarter_ring(2), elastic_material(), 3, 6);
  CHECK(run_to(model, 5.0).energy_error() == 0.0);
  model.initial.displacement = {1.0, [](const Point&) { return -2.0; }};
  Solver solver = run_to(model, 50.0);
  CHECK(relative_error(model, solver.displacement(), model.initial.displacement) < 1e-9);
  CHECK(solver.energy_error() < 1e-6);
  model.scheme.precision = Precision::single_precision;
  CHECK(relative_error(model, run_to(model, 200.0).displacement(), model.initial.displacement) <
        1e-4);
}

TEST_CASE("looking at a solver does not change its course") {
  Model model = ringing_square(6);
  model.damping.mass = 0.1;
  Solver watched(model, {std::nullopt, std::nullopt, 1});
  Solver alone(model);
  alone.advance(33);
  for (int i = 0; i < 11; ++i) {
    watched.velocity();
    watched.sample();
    watched.advance(3);
  }
  CHECK(difference(watched.displacement(), alone.displacement()) == 0.0);
  CHECK(watched.sample().energy->dissipated == alone.sample().energy->dissipated);
}

}  // namespace dualdyn::test
