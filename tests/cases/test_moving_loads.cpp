#include "cases/trial.hpp"

namespace dualdyn::test {
namespace {

const std::string crossed_string = R"([geometry]
box = [[0, 0.3, 1]]
degree = 3
element_size = 0.004
[material]
model = "wave"
density = 1
modulus = 1
[[boundary]]
side = "all"
fix = "all"
[[load]]
force = 1
point = ["0.5*t"]
[time]
end = 1
[[probe]]
name = "p"
point = [0.25]
)";

const std::string rubber_tube = R"([geometry]
file = "tube.txt"
degree = 2
subdivisions = 2
[material]
model = "st-venant-kirchhoff"
density = 1
young = 1
poisson = 0
[[boundary]]
side = ["v0", "v1"]
fix = "normal"
[[load]]
side = "u0"
pressure = 0.01
follow = true
[damping]
mass = 2
[time]
end = 30
[output]
probe_steps = 1000
[[probe]]
name = "inner"
point = [1, 0]
)";

}  // namespace

TEST_CASE("a force that crosses a string gives d'Alembert's triangle") {
  const Trial trial;
  // Behind a force at the speed v the slope is 1 / (1 + v).
  for (const std::string stepper :
       {"time.integrator=cdm", "time.integrator=rk4", "scheme.preset=high-order"}) {
    INFO(stepper);
    const Json run = trial.result("run", crossed_string, {stepper});
    CHECK(final_displacement(run, "p") == near(0.25 / 1.5, 5e-3));
    const Json spread =
        trial.result("run", crossed_string, {stepper, "load={body='gauss(x - t/2, 0.05)'}"});
    CHECK(spread["energy_error"] < (contains(stepper, "rk4") ? 1e-4 : 1e-10));
  }
  check_contains(trial.refusal("run", crossed_string, {"time.integrator=cdm4"}), "no moving loads");
  check_contains(warnings_in(trial.result("check", crossed_string, {"time.end=4"})),
                 "outside the body for about 48 %");
}

TEST_CASE("a travelling wave of load equals its separated form") {
  const Trial trial;
  const std::string probed = cube_case + "[[probe]]\nname = 'p'\npoint = [1, 1, 1]\n";
  for (const std::string place :
       {"side='w1', pressure='F'", "side='u1', traction=[0, 0, 'F']", "body=[0, 0, 'F']"}) {
    const auto answer = [&](const std::string& formula) {
      return final_displacement(
          trial.result("run", probed, {"load={" + changed(place, "F", formula) + "}"}), "p", 2);
    };
    CHECK(answer("sin(y - t)") == near(answer("sin(y)*cos(t) - cos(y)*sin(t)"), 1e-11));
  }
}

TEST_CASE("a small patch of pressure keeps its total as it moves") {
  const Trial trial;
  for (const std::string time : {"0.13", "0.5", "0.77"}) {
    const Json found =
        trial.result("static", cube_case,
                     {"boundary.name=base", "time.end=" + time,
                      "load={side='w1', pressure='abs(x - t) < 0.01 && abs(y - 0.4) < 0.02'}"});
    CHECK(final_reaction(found, "base", 2) == near(0.02 * 0.04, 1e-4));
  }
}

TEST_CASE("a follower pressure inflates a thin tube to its closed form in 2D and 3D") {
  const Trial trial;
  // The hoop force λ E (λ² - 1) t / 2 balances p λ R, for the stretch λ.
  const double thickness = 0.05;
  const double exact = std::sqrt(1 + 2 * 0.01 / std::log(1 + thickness)) - 1;
  trial.write("tube.txt", sector_file({0, 90}, 1 + thickness));
  const double plane = final_displacement(trial.result("run", rubber_tube), "inner");
  CHECK(plane == near(exact, 0.02));
  trial.write("tube.txt", sector_file({0, 90}, 1 + thickness, 1.0));
  const std::string solid = changed(rubber_tube, "[1, 0]", "[1, 0, 0]") +
                            "[[boundary]]\nside = ['w0', 'w1']\nfix = 'z'\n";
  CHECK(final_displacement(trial.result("run", solid), "inner") == near(plane, 1e-6));
}

TEST_CASE("a follower pressure on all sides squeezes a cube to its closed form") {
  const Trial trial;
  // With ν = 0 the Cauchy stress is μ (λ² - 1) / λ³, and λ = 0.8 balances this pressure.
  const Json run = trial.result(
      "run", cube_case,
      {"material.model=neo-hookean", "material.poisson=0", "geometry.subdivisions=1",
       "damping.mass=4", "time.end=15", "boundary=[{side=['u0', 'v0', 'w0'], fix='normal'}]",
       "probe={name='p', point=[1, 1, 1]}",
       "load={side=['u1', 'v1', 'w1'], pressure='0.5*0.36/0.512', follow=true, time='min(t, 1)'}"});
  for (int c = 0; c < 3; ++c) CHECK(final_displacement(run, "p", c) == near(-0.2, 1e-4));
  CHECK(run["energy_error"] < 1e-3);
  check_contains(trial.refusal("run", cube_case, {"load={side='w1', pressure=1, follow=true}"}),
                 "needs a nonlinear solid");
}

TEST_CASE("a moving load and its time factor give the impulse of their product") {
  const std::string free_bar =
      "geometry = {box = [1], degree = 2, subdivisions = 4}\nmaterial = {density = 1, young = 1}\n"
      "time = {end = 2, step = 0.01}\nprobe = [{name = 'p', point = [0.5]}]\n";
  const Trial trial;
  for (const char* load :
       {"load={body='gauss(t - 1.003 - 1e-9*x, 1e-4)', time='abs(t - 1.003) < 1e-3 ? 1 : 0'}",
        "load={body='t - 1e-9*x < 1.002 ? 1 : 0', time='t > 1.001 ? 1000 : 0'}",
        "load={body='t + 1e-9*x > 1 && t < 1.06 ? sin(pi*(t - 1)/0.06)*pi/0.12 : 0'}",
        "load={body='exp(-(t + 1e-9*x)/0.02)/0.02'}"}) {
    for (const char* integrator : {"time.integrator=cdm", "time.integrator=rk4"}) {
      INFO(std::string(load), " ", std::string(integrator));
      trial.result("run", free_bar, {load, integrator});
      CHECK(trial.column("probes.csv", "p.v").back() == near(1.0, 7e-3));
    }
  }
}

}  // namespace dualdyn::test
