#include "cases/trial.hpp"

namespace dualdyn::test {
namespace {

/// A part of a tube under pressure, between two planes of symmetry.
const std::string pressed_sector = R"([geometry]
file = "sector.txt"
degree = 3
subdivisions = 6
[material]
density = 1
young = 1
poisson = 0.3
[[boundary]]
patch = 0
side = "v0"
fix = "normal"
[[boundary]]
patch = 0
side = "v1"
fix = "normal"
[[load]]
where = "hypot(x, y) < 1.001"
pressure = 1
time = "sin(t)^2"
[time]
end = 1.5707963267948966
step = 0.005
[[probe]]
name = "inner"
patch = 0
parameter = [0, 0]
)";

double radial_displacement(const Json& summary) {
  return std::hypot(final_displacement(summary, "inner", 0),
                    final_displacement(summary, "inner", 1));
}

}  // namespace

TEST_CASE("a sector between slanted planes has Lame's solution in 2D and 3D") {
  const Trial trial;
  const double exact = 1.3 * (5 - 0.6) / 3;
  trial.write("sector.txt", sector_file({10, 35, 70}, 2));
  const Json plane = trial.result("static", pressed_sector, {"boundary[1].patch=1"});
  CHECK(radial_displacement(plane) == near(exact, 1e-5));
  CHECK(final_displacement(plane, "inner", 1) / final_displacement(plane, "inner", 0) ==
        near(std::tan(pi / 18), 1e-10));
  trial.write("sector.txt", sector_file({10, 70}, 2, 0.5));
  const std::string solid = changed(pressed_sector, "[0, 0]", "[0, 0, 0]") +
                            "[[boundary]]\nside = ['w0', 'w1']\nfix = 'normal'\n";
  CHECK(radial_displacement(trial.result("static", solid, {"geometry.subdivisions=[6, 6, 1]"})) ==
        near(exact, 1e-5));
}

TEST_CASE("a body on slanted planes moves as the same body on the axes") {
  const Trial trial;
  for (const Settings& scheme : std::vector<Settings>{
           {},
           {"scheme.preset=high-order"},
           {"scheme.mass=consistent"},
           {"scheme.mass=row-sum"},
           {"time.integrator=rk4"},
           {"scheme.kernel=team"},
           {"initial.velocity=['x', 'y']"},
           {"material.model=neo-hookean", "load.pressure=0.05", "load.follow=true"}}) {
    INFO(Json(scheme).dump());
    trial.write("sector.txt", sector_file({0, 90}, 2));
    const Json upright = trial.result("run", pressed_sector, scheme);
    trial.write("sector.txt", sector_file({25, 115}, 2));
    const Json turned = trial.result("run", pressed_sector, scheme);
    CHECK(radial_displacement(turned) == near(radial_displacement(upright), 1e-5));
    CHECK(turned["energy_error"] < 2 * upright["energy_error"].get<double>() + 1e-10);
  }
  const Json turned = trial.result("modes", pressed_sector);
  trial.write("sector.txt", sector_file({0, 90}, 2));
  const Json upright = trial.result("modes", pressed_sector);
  for (int mode = 0; mode < 6; ++mode)
    CHECK(turned["omega"][mode].get<double>() == near(upright["omega"][mode], 1e-8));
}

TEST_CASE("a support that moves along slanted planes keeps to them") {
  const Trial trial;
  const std::string pushed = pressed_sector +
                             "[[boundary]]\nname = 'rim'\nside = 'u1'\ndisplacement = ['0.1*x', "
                             "'0.1*y']\ntime = 'sin(t)^4'\n";
  trial.write("sector.txt", sector_file({0, 90}, 2));
  const Json upright = trial.result("run", pushed);
  trial.write("sector.txt", sector_file({25, 115}, 2));
  const Json turned = trial.result("run", pushed);
  CHECK(radial_displacement(turned) == near(radial_displacement(upright), 1e-6));
  CHECK(turned["energy_error"] < 2 * upright["energy_error"].get<double>() + 1e-10);
}

TEST_CASE("what slanted planes cannot do is refused by name") {
  const Trial trial;
  trial.write("sector.txt", sector_file({0, 45}, 2));
  check_contains(trial.refusal("check", pressed_sector, {"boundary[0].side=u1"}), "is not flat");
  check_contains(trial.refusal("check", pressed_sector, {"boundary[1].name=plane"}),
                 "leave out the name");
  check_contains(trial.refusal("check", pressed_sector, {"scheme.mass=dual-row-sum"}),
                 "no slanted supports");
  // The hoop stress adds up to the pressure times the inner radius.
  CHECK(final_reaction(trial.result("static", pressed_sector, {"boundary[0].name=plane"}), "plane",
                       1) == near(-1.0, 1e-7));
}

}  // namespace dualdyn::test
