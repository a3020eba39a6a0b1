// Gravity, the static start and the damping ratio.
#include <fmt/core.h>

#include "cases/trial.hpp"

namespace dualdyn::test {
namespace {

const std::string heavy_column = R"([geometry]
box = [1]
degree = 3
subdivisions = 8
[material]
density = 2
young = 10
[[boundary]]
name = "base"
side = "u0"
fix = "all"
[[load]]
gravity = -1
[initial]
static = true
[time]
end = 3
[[probe]]
name = "top"
point = [1]
)";

}  // namespace

TEST_CASE("gravity weighs a varying density and a static start stays at rest") {
  const Trial trial;
  // The top sinks by ∫ x ρ g / E.
  const Json run = trial.result("run", heavy_column, {"material.density=1 + 3*x"});
  CHECK(run["reactions"]["base"]["peak"][0].get<double>() == near(2.5, 1e-9));
  CHECK(final_displacement(run, "top") == near(-0.15, 1e-9));
  CHECK(largest_magnitude_in(trial.column("probes.csv", "top.v")) < 1e-9);
  for (const std::string stepper : {"time.integrator=cdm4", "time.integrator=rk4",
                                    "scheme.preset=high-order", "scheme.mass=row-sum"}) {
    const Json other = trial.result("run", changed(heavy_column, "name = \"base\"", ""), {stepper});
    CHECK_MESSAGE(other["probes"]["top"]["peak"][0].get<double>() == near(-0.1, 1e-8), stepper);
  }
  check_contains(trial.refusal("run", heavy_column, {"initial.displacement=x"}), "initial.static");
}

TEST_CASE("a nonlinear solid starts in its own equilibrium") {
  const Trial trial;
  // The force E λ (λ² - 1) / 2 at the stretch λ = 1.5.
  const Json run =
      trial.result("run", heavy_column,
                   {"material.model=st-venant-kirchhoff", "load={side='u1', traction=9.375}"});
  CHECK(final_displacement(run, "top") == near(0.5, 1e-7));
  CHECK(largest_magnitude_in(trial.column("probes.csv", "top.v")) < 1e-7);
  // Its force in compression is at most E / √27.
  const Outcome crushed = trial.execute(
      "run", heavy_column,
      as_options({"material.model=st-venant-kirchhoff", "load={side='u1', traction=-3}"}));
  CHECK(crushed.code == 3);
  check_contains(crushed.log, "found no equilibrium");
}

TEST_CASE("a nonlinear solid starts in equilibrium with a moved support and no load") {
  const std::string pulled = changed(heavy_column, "[[load]]\ngravity = -1",
                                     "[[boundary]]\nside = 'u1'\ndisplacement = 0.1");
  const auto reaction = [&](const Settings& settings) {
    return final_reaction(Trial().result("run", pulled, settings), "base");
  };
  CHECK(reaction({"material.model=st-venant-kirchhoff"}) == near(-10 * 1.1 * 0.21 / 2, 1e-8));
  CHECK(reaction({"material.model=plastic", "material.yield_stress=0.1"}) ==
        near(-0.1 / 1.1, 1e-8));
  CHECK(std::abs(reaction({"material.model=neo-hookean",
                           "boundary[0]={name='base', side='u0', displacement=0.1}"})) < 1e-9);
}

TEST_CASE("a damping ratio holds at its frequencies") {
  const Trial trial;
  const std::string ringing =
      changed(changed(heavy_column, "static = true", ""), "gravity = -1", "body = 0");
  const double first = std::sqrt(5.0) / 4;
  for (const int harmonic : {1, 3}) {
    const double damped = harmonic * first * std::sqrt(1 - 0.05 * 0.05);
    const Json run = trial.result(
        "run", ringing,
        {"damping.ratio=0.05", fmt::format("damping.frequencies=[{}, {}]", first, 3 * first),
         "time.step=5e-4", fmt::format("initial.displacement=1e-3*sin({}*pi*x/2)", harmonic),
         fmt::format("time.end={}", 1 / damped)});
    CHECK(std::abs(final_displacement(run, "top")) ==
          near(1e-3 * std::exp(-2 * pi * 0.05 / std::sqrt(1 - 0.05 * 0.05)), 2e-3));
  }
  check_contains(trial.refusal("run", ringing, {"damping={ratio=5, frequencies=[1, 2]}"}),
                 "0.05 for 5 %");
  check_contains(trial.refusal("run", ringing, {"damping.ratio=0.05"}), "frequencies");
  check_contains(trial.refusal("run", ringing, {"damping={ratio=0.05, frequencies=[1], mass=1}"}),
                 "cannot go with");
}

}  // namespace dualdyn::test
