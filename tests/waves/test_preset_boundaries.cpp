// The high-order step with prescribed motion, dashpots, stiffness damping and periodic sides.
#include <fmt/core.h>

#include "waves/seismic.hpp"

namespace dualdyn::test {
namespace {

/// From the displacement of the probe at the end, with three steps that halve.
double order_in_time(const Settings& settings, double longest_step) {
  const Trial trial;
  std::vector<double> found;
  for (const double divisor : {1.0, 2.0, 4.0}) {
    const Json run = trial.result(
        "run", bar_of_rock, with(settings, {fmt::format("time.step={}", longest_step / divisor)}));
    CHECK(run["energy_error"].get<double>() < 1e-12);
    found.push_back(final_displacement(run, "p"));
  }
  return std::log2((found[1] - found[0]) / (found[2] - found[1]));
}

const Settings driven_wave{
    "boundary=[{side='u0', name='a', displacement='sin(9*t + 1)'}, {side='u1', "
    "displacement='sin(9*t - 8)'}]",
    "initial={displacement='sin(1 - 9*x)', velocity='9*cos(1 - 9*x)'}",
    "exact.displacement=sin(9*t - 9*x + 1)"};

const Settings leaving_pulse{"boundary={side='all', absorbing=true}",
                             "initial.displacement=exp(-((x - 0.5)/0.1)^2)"};

}  // namespace

TEST_CASE("the preset keeps order 4 with prescribed motion and has order 2 in its damping") {
  CHECK(order_in_time(driven_wave, 0.005) == near(4.0, 0.02));
  CHECK(order_in_time(with(driven_wave, {"damping.stiffness=1e-3"}), 0.0025) == near(2.0, 0.02));
  CHECK(order_in_time(with(leaving_pulse, {"time.end=0.9"}), 0.005) == near(2.0, 0.02));
}

TEST_CASE("the preset follows moving sides and finds their reactions") {
  const Trial trial;
  CHECK(trial.result("run", bar_of_rock, driven_wave)["l2_error"].get<double>() < 5e-5);
  std::vector<double> exact = trial.column("reactions.csv", "time");
  for (double& value : exact) value = 9 * std::cos(9 * value + 1);
  CHECK(trace_error(trial.column("reactions.csv", "a.f"), exact).largest < 4e-3);

  const Json curved = trial.result(
      "run", square_of_rock,
      {"geometry={box=[[0, 0.5, 1], 1], top='1 + 0.1*sin(3*x)', degree=7, subdivisions=[16, 32]}",
       "boundary={side='all', displacement=[0, 'sin(9*t)*cos(1 - 9*x) + cos(9*t)*sin(1 - 9*x)']}",
       "initial={displacement=[0, 'sin(1 - 9*x)'], velocity=[0, '9*cos(1 - 9*x)']}",
       "exact.displacement=[0, 'sin(9*t - 9*x + 1)']"});
  CHECK(curved["l2_error"].get<double>() < 5e-5);
  CHECK(curved["energy_error"].get<double>() < 1e-12);
}

TEST_CASE("the preset damps a mode in proportion to its stiffness") {
  // The mode has ω = 3π, and its damping ratio is β ω / 2.
  const double omega = 3 * pi;
  const double decay = 2e-3 * omega * omega / 2;
  const double damped = std::sqrt(omega * omega - decay * decay);
  const Trial trial;
  trial.result("run", bar_of_rock, {"initial.velocity=cos(3*pi*x)", "damping.stiffness=2e-3"});
  const auto exact = [&](double t) {
    return std::cos(omega * 0.43) * std::exp(-decay * t) * std::sin(damped * t) / damped;
  };
  CHECK(trace_error(trial, "p.u", exact).largest < 2e-4);
}

TEST_CASE("the preset's dashpots let a pulse out, and cost a third of the step at most") {
  const Trial trial;
  trial.result("run", bar_of_rock, leaving_pulse);
  const auto exact = [](double t) {
    return (std::exp(-std::pow((t + 0.07) / 0.1, 2)) + std::exp(-std::pow((t - 0.07) / 0.1, 2))) /
           2;
  };
  CHECK(trace_error(trial, "p.u", exact).largest < 1e-3);
  const double free_step = trial.result("check", square_of_rock)["critical_step"];
  CHECK(trial.result("check", square_of_rock, {leaving_pulse[0]})["critical_step"].get<double>() >
        free_step * 2 / 3);
}

TEST_CASE("the preset is stable with dashpots at the critical step and at any shorter one" * slow) {
  const Trial trial;
  for (const std::string variant :
       {"geometry.box=[[0, 1, 1.5], [0, 0.7, 1]]", "geometry.top=1 + 0.5*x*x",
        "material.vs=0.3 + 0.7*y", "damping.stiffness=1e-3", "scheme.mass=dual"}) {
    const Settings settings{variant, "geometry.subdivisions=16", leaving_pulse[0],
                            "output.energy_steps=100",
                            "initial.velocity=['sin(700*x*y)', 'cos(500*x + 900*y)']"};
    const double critical = trial.result("check", square_of_rock, settings)["critical_step"];
    for (const double share : {0.999, 0.8, 0.5}) {
      trial.result("run", square_of_rock,
                   with(settings, {fmt::format("time={{steps=1500, step={}}}", share * critical)}));
      CHECK_MESSAGE(trial.column("energy.csv", "strain").back() < held_energies(trial).front(),
                    variant, " ", share);
    }
  }
}

TEST_CASE("a slanted plane wave runs round a periodic square") {
  const Trial trial;
  const Settings wave{
      "geometry.periodic=['x', 'y']", "time.end=2.05",
      "initial.displacement=['-4*sin(2*pi*(3*x + 4*y))', '3*sin(2*pi*(3*x + 4*y))']",
      "initial.velocity=['40*pi*cos(2*pi*(3*x + 4*y))', '-30*pi*cos(2*pi*(3*x + 4*y))']",
      "exact.displacement=['-4*sin(2*pi*(3*x + 4*y - 5*t))', '3*sin(2*pi*(3*x + 4*y - 5*t))']"};
  CHECK(trial.result("run", square_of_rock, wave)["l2_error"].get<double>() < 3e-4);
  CHECK(trial
            .result("run", square_of_rock,
                    with(wave, {"geometry.box=[[0, 0.5, 1], [0, 0.4, 1]]"}))["l2_error"]
            .get<double>() < 3e-4);
}

TEST_CASE("a periodic body can shift but not turn") {
  const Trial trial;
  const Settings strip{"geometry={box=[1, 0.1], degree=3, subdivisions=[12, 2], periodic='x'}",
                       "scheme={}", "probe=[]"};
  const Json frequencies = trial.result("modes", square_of_rock, strip)["frequency"];
  CHECK(frequencies[1].get<double>() < 1e-5);
  CHECK(frequencies[2].get<double>() > 0.1);
  CHECK(trial.result("check", square_of_rock, strip)["sides"][0]["kind"] == "periodic");
  // Held along y at its bottom and along x nowhere, it can still shift.
  check_contains(
      trial.refusal("static", square_of_rock, with(strip, {"boundary={side='v0', fix='y'}"})),
      "rigid");
  check_contains(warnings_in(trial.result("check", square_of_rock,
                                          with(strip, {"boundary={side='u1', fix='y'}"}))),
                 "is periodic");
  check_contains(trial.refusal("check", square_of_rock, {"geometry.periodic='z'"}), "no axis z");
  check_contains(
      trial.refusal("check", square_of_rock, {"geometry.periodic='x'", "geometry.top=1 + 0.1*x"}),
      "no partner");
  check_contains(
      trial.refusal("check", square_of_rock, {"geometry.periodic='x'", "geometry.join=false"}),
      "join = false");
}

}  // namespace dualdyn::test
