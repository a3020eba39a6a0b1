#include <random>

#include <fmt/core.h>

#include "cases/trial.hpp"

namespace dualdyn::test {
namespace {

/// A uniform load moves it rigidly, so its velocity is the impulse. The step is 0.05.
const std::string free_bar = R"([geometry]
box = [1]
degree = 2
subdivisions = 2
[material]
density = 1
young = 1
[[probe]]
name = "p"
point = [0.3]
[time]
end = 2
step = 0.05
)";

const Settings all_steppers{"time.integrator=cdm", "time.integrator=cdm4", "time.integrator=rk4",
                            "scheme.preset=high-order"};

}  // namespace

TEST_CASE("a pulse shorter than the step has its impulse and its time with every integrator") {
  std::mt19937 random(15);
  std::uniform_real_distribution<double> uniform(0.0, 1.0);
  const Trial trial;
  for (int sample = 0; sample < 3; ++sample) {
    const double middle = 0.2 + uniform(random);
    const double width = 0.02 * std::pow(1e-3, uniform(random));
    // Each has the impulse 1, and is symmetric about its middle.
    for (const std::string& pulse :
         {fmt::format("[[{}, 0], [{}, {}], [{}, 0]]", middle - width, middle, 1 / width,
                      middle + width),
          fmt::format("'abs(t - {}) < {} ? {} : 0'", middle, width, 0.5 / width),
          fmt::format("'gauss(t - {}, {})'", middle, width)}) {
      for (const std::string& stepper : all_steppers) {
        INFO(pulse, " ", stepper);
        const Json run =
            trial.result("run", free_bar, {stepper, "load={body=1, time=" + pulse + "}"});
        CHECK(trial.column("probes.csv", "p.v").back() == near(1.0, 1e-5));
        CHECK(final_displacement(run, "p") == near(2 - middle, 1e-5));
      }
    }
  }
}

TEST_CASE("a blow at the very start and a hum between the steps have their impulses") {
  const Trial trial;
  for (const std::string& stepper : all_steppers) {
    INFO(stepper);
    const Json blow =
        trial.result("run", free_bar, {stepper, "load={body=1, time='t < 1e-3 ? 1000 : 0'}"});
    CHECK(final_displacement(blow, "p") == near(2 - 0.5e-3, 1e-6));
    // Its samples are all 1.
    const Json hum = trial.result("run", free_bar, {stepper, "load={body='cos(2*pi*t/0.05)'}"});
    CHECK(std::abs(final_displacement(hum, "p")) < 1e-5);
  }
}

TEST_CASE("a short jolt of the ground moves the ground and the body alike") {
  const Trial trial;
  const Json run = trial.result(
      "run", free_bar, {"ground_motion.acceleration=[[0.52, 0], [0.521, 1000], [0.522, 0]]"});
  CHECK(final_displacement(run, "p") == near(0.521 - 2, 1e-9));
  CHECK(largest_magnitude_in(trial.column("probes.csv", "p.u_absolute")) < 1e-9);
}

TEST_CASE("a support that moves between two steps is warned of") {
  const Trial trial;
  const auto warnings = [&](const std::string& motion) {
    return warnings_in(trial.result(
        "run", free_bar, {"boundary={side='u0', displacement=1, time='" + motion + "'}"}));
  };
  check_contains(warnings("abs(t - 0.52) < 0.01 ? 1 : 0"),
                 "changes faster than the step, 0.05, near t = 0.5");
  CHECK(warnings("sin(t)^2").empty());
}

}  // namespace dualdyn::test
