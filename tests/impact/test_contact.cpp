// Contact with rigid obstacles.
#include <fmt/core.h>

#include "cases/trial.hpp"
#include "forces/contact_law.hpp"
#include "studies/impact_models.hpp"
#include "support/fields.hpp"
#include "support/models.hpp"

namespace dualdyn::test {
namespace {

const std::string block_on_floor = R"toml([geometry]
box = [2, 1]
degree = 2
subdivisions = [8, 4]
[material]
density = 1
young = 1e4
poisson = 0.3
[[contact]]
name = "floor"
plane = { point = [0, 0], normal = [0, 1] }
[time]
end = 2
[[probe]]
name = "p"
point = [1, 0.5]
)toml";

/// How far a unit acceleration has gone by t = 2, if it rises as sin² over 0.3.
const double unit_travel = std::pow(2 - 0.15, 2) / 2 + 0.09 * (0.125 - 1 / (pi * pi));

}  // namespace

TEST_CASE("an elastic bar stays on the wall for 2 L / c and leaves with its energy") {
  for (const Mass mass : {Mass::dual, Mass::row_sum, Mass::consistent}) {
    studies::Impact impact = studies::bar_on_wall(3, 200);
    impact.model.scheme.mass = mass;
    const studies::ImpactResult found = studies::run_impact(impact);
    CHECK(found.duration == near(2.0, 0.02));
    CHECK(found.impulse == near(2 * studies::bar_speed, mass == Mass::row_sum ? 0.01 : 0.002));
    CHECK(found.energy_error < 1e-3);
  }
}

TEST_CASE("a slow ball stays on the wall for Hertz's duration" * slow) {
  const studies::ImpactResult found = studies::run_impact(studies::ball_on_wall(2, 2));
  CHECK(found.duration == near(studies::hertz_duration(), 0.02));
  CHECK(found.impulse == near(2 * 5e-4 * pi / 3, 0.002));
}

TEST_CASE("a block slides down a steep slope at Coulomb's rate, and rests on a gentle one") {
  const auto slide = [](double angle, const char* poisson = "material.poisson=0.3") {
    return Trial().result(
        "run", block_on_floor,
        {"contact.friction=0.3", poisson,
         fmt::format("load={{gravity=[{}, {}], time='sin(pi*min(t, 0.3)/0.6)^2'}}", std::sin(angle),
                     -std::cos(angle))});
  };
  const Json steep = slide(0.5);
  const double travel = (std::sin(0.5) - 0.3 * std::cos(0.5)) * unit_travel;
  CHECK(final_displacement(steep, "p") == near(travel, 0.02));
  CHECK(steep["energy_error"] < 0.005);

  // With Poisson's effect, friction couples the block's modes and makes it squeal.
  const Json calm = slide(0.5, "material.poisson=0");
  CHECK(final_displacement(calm, "p") == near(travel, 0.002));
  CHECK(calm["friction_work"].get<double>() == near(2 * 0.3 * std::cos(0.5) * travel, 0.002));
  const Json gentle = slide(0.2);
  CHECK(std::abs(final_displacement(gentle, "p")) < 1e-4);
  CHECK(final_reaction(gentle, "floor", 1) == near(2 * std::cos(0.2), 0.01));
  CHECK(final_reaction(gentle, "floor", 0) == near(-2 * std::sin(0.2), 0.03));
}

TEST_CASE(
    "a thrown block that chatters keeps its friction, and one that squeals brings a warning") {
  const auto thrown = [](const Settings& settings) {
    return Trial().result(
        "run", block_on_floor,
        with({"contact.friction=0.3", "material.young=4e4", "load={gravity=[0, -2]}",
              "initial.velocity=[1.25, 0]", "time.end=3", "geometry.subdivisions=[16, 8]"},
             settings));
  };
  const double travel = 1.25 * 1.25 / (2 * 0.3 * 2);
  const Json chattering = thrown({"material.poisson=0"});
  CHECK(final_displacement(chattering, "p") == near(travel, 0.01));
  CHECK(warnings_in(chattering) == "");
  check_contains(warnings_in(thrown({})), "add damping.stiffness");
  const Json damped = thrown({"damping.stiffness=5e-5"});
  CHECK(final_displacement(damped, "p") == near(travel, 1e-3));
  CHECK(warnings_in(damped) == "");
}

TEST_CASE("a moving plane squeezes a block evenly, and its work is counted") {
  for (const char* kernel : {"scheme.kernel=auto", "scheme.kernel=team"}) {
    const Trial trial;
    const Json summary = trial.result(
        "run", block_on_floor,
        {kernel, "geometry.box=[2, 1, 1]", "geometry.subdivisions=[5, 3, 2]",
         "probe.point=[2, 0, 1]", "damping.mass=300", "time.end=0.5",
         "boundary=[{side='v1', fix='y'}, {side='u0', fix='x'}, {side='w0', fix='z'}]",
         "contact.plane={point=[0, 0, 0], normal=[0, 2, 0]}", "contact.displacement=[0, 1e-3, 0]",
         "contact.time='sin(pi*min(t, 0.2)/0.4)^2'"});

    // The penalty is p M / 2 h per area, in a row with the block.
    const double stress = 1e-3 / (1 / 1e4 + 1 / (3 * 1e4 * 0.7 / (1.3 * 0.4)));
    CHECK(final_reaction(summary, "floor", 1) == near(2 * stress, 1e-5));
    CHECK(final_displacement(summary, "p") == near(2 * 0.3 * stress / 1e4, 3e-4));
    CHECK(trial.column("energy.csv", "strain").back() == near(stress * 1e-3, 1e-5));
    CHECK(summary["energy_error"] < 1e-4);
  }
}

TEST_CASE("a cylinder presses into a block in 3D as a circle does in plane strain") {
  const Settings pressed{"boundary=[{side='v0', fix='all'}]", "time={step=2e-4, end=0.05}",
                         "probe.point=[1, 1]",
                         "contact={name='roller', cylinder={center=[1, 3], radius=2}, "
                         "friction=0.2, displacement=['0.2*t', '-0.3*t']}"};
  const Json flat = Trial().result("run", block_on_floor, pressed);
  const Json solid = Trial().result(
      "run", block_on_floor,
      with(pressed,
           {"geometry.box=[2, 1, 1]", "geometry.subdivisions=[8, 4, 1]", "probe.point=[1, 1, 0.2]",
            "boundary=[{side='v0', fix='all'}, {side=['w0', 'w1'], fix='z'}]",
            "contact.cylinder={center=[1, 3, 7], axis=[0, 0, 3], radius=2}",
            "contact.displacement=['0.2*t', '-0.3*t', 0]"}));
  for (const int c : {0, 1})
    CHECK(final_reaction(solid, "roller", c) == near(final_reaction(flat, "roller", c), 1e-8));
  CHECK(final_reaction(flat, "roller", 1) < 0.0);
}

TEST_CASE("a body that rattles in a hollow sphere never gains energy" * slow) {
  for (const char* friction : {"contact.friction=0", "contact.friction=0.5"}) {
    const Trial trial;
    trial.result(
        "run", block_on_floor,
        {"geometry={box=[1, 1], degree=3, subdivisions=8}", "initial.velocity=[1, 0.4]",
         "time={steps=50000}", "contact={sphere={center=[0.5, 0.5], radius=0.72, hollow=true}}",
         friction, "output.probe_steps=1000"});
    const std::vector<double> kinetic = trial.column("energy.csv", "kinetic");
    const std::vector<double> strain = trial.column("energy.csv", "strain");
    for (std::size_t row = 0; row < kinetic.size(); ++row)
      REQUIRE(kinetic[row] + strain[row] < 1.002 * kinetic.front());
    CHECK(largest_magnitude_in(trial.column("probes.csv", "p.ux")) < 0.1);
  }
}

TEST_CASE("the critical step counts a stiff penalty") {
  const Settings stiff{"contact.stiffness_factor=300", "initial.velocity=[0, -0.1]",
                       "time.end=0.05"};
  const Json summary = Trial().result("run", block_on_floor, stiff);
  CHECK(summary["critical_step"].get<double>() <
        0.1 *
            Trial().result("check", block_on_floor, {"contact=[]"})["critical_step"].get<double>());
  CHECK(summary["energy_error"] < 0.01);
}

TEST_CASE("no obstacle is said to miss a box that has a point inside it") {
  Random random(5);
  int missed = 0;
  for (int trial = 0; trial < 3000; ++trial) {
    const Point axis{uniform(random, -1, 1), uniform(random, -1, 1), uniform(random, -1, 1)};
    Obstacle obstacle{{}, {}, trial % 3 == 0 ? 0.0 : 1.0, trial % 2 == 0 ? 1.0 : -1.0};
    double centre[3];
    double half[3];
    for (int i = 0; i < 3; ++i) {
      obstacle.direction[i] = trial % 3 == 1 ? 0.0 : axis[i] / norm(axis);
      centre[i] = uniform(random, -1.2, 1.2);
      half[i] = uniform(random, 0, 0.3);
    }
    if (!obstacle.misses(centre, half)) continue;
    ++missed;
    for_each_index(whole({5, 5, 5}), [&](const Index3& at) {
      double point[3];
      double normal[3];
      for (int i = 0; i < 3; ++i)
        point[i] = centre[i] + half[i] * static_cast<double>(at[i] - 2) / 2;
      if (obstacle.depth(point, normal) > 0.0) FAIL("trial ", trial);
    });
  }
  CHECK(missed > 600);
}

}  // namespace dualdyn::test
