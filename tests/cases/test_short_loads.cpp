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

TEST_CASE("a pulse keeps its impulse on top of a large load and in the last step") {
  const Trial trial;
  for (const std::string& stepper : all_steppers) {
    const auto answer = [&](const std::string& factor) {
      return final_displacement(
          trial.result("run", free_bar, {stepper, "load={body=1, time='" + factor + "'}"}), "p");
    };
    // On a level, in the middle of a step, and elsewhere.
    for (const double middle : {0.5, 0.525, 0.537}) {
      for (const double width : {1e-5, 0.01, 0.08}) {
        const std::string pulse = fmt::format("(abs(t - {}) < {}) / {}", middle, width, 2 * width);
        INFO(stepper, " ", pulse);
        CHECK(answer("1e3 + " + pulse) - 2e3 == near(2 - middle, 0.01));
        CHECK(answer("1e3 + 20*t + " + pulse) - answer("1e3 + 20*t") == near(2 - middle, 0.02));
      }
    }
    for (const double middle : {1.95, 1.975, 1.99})
      CHECK_MESSAGE(answer(fmt::format("gauss(t - {}, 1e-3)", middle)) == near(2 - middle, 1e-4),
                    stepper);
  }
}

TEST_CASE("a pulse has its impulse also where its formula mixes space and time") {
  const Trial trial;
  // Each has the impulse 1.
  const std::vector<std::string> loads{
      "body='t < 1e-3 && x < 0.5 ? 2e3 : 0'", "body='x < 0.5 ? 2*gauss(t - 0.512, 1e-3) : 0'",
      "body='exp(-((x - 0.5)/0.1)^2 - ((t - 0.5)/1e-4)^2) * 1e5/pi'",
      "side='u1', traction='t > 0.53*x ? 1e3*exp(1e3*(0.53*x - t)) : 0'",
      "force=1000, point=['1000*(t - 0.51)']"};
  for (const std::string stepper :
       {"time.integrator=cdm", "time.integrator=rk4", "scheme.preset=high-order"}) {
    for (const std::string& load : loads) {
      INFO(stepper, " ", load);
      // Damping leaves the impulse as the displacement.
      const Json run = trial.result(
          "run", free_bar, {stepper, "load={" + load + "}", "damping.mass=1", "time.end=30"});
      CHECK(final_displacement(run, "p") == near(1.0, 0.03));
    }
    const Json hum =
        trial.result("run", free_bar, {stepper, "load={body='cos(2*pi*t/0.05 - x/100)'}"});
    CHECK(std::abs(final_displacement(hum, "p")) < 0.01);
  }
}

}  // namespace dualdyn::test
