// Published problems. The sources of the values are in docs/shells.md.
#include <fmt/core.h>

#include "shells/shell_trial.hpp"
#include "studies/measures.hpp"
#include "support/patches.hpp"

namespace dualdyn::test {
namespace {

const std::string large_cantilever = R"toml([geometry]
box = [10, 1]
degree = 3
subdivisions = [16, 1]
[material]
model = "st-venant-kirchhoff"
density = 1
young = 1.2e6
poisson = 0
thickness = 0.1
[[boundary]]
name = "wall"
side = "u0"
clamp = true
[[load]]
side = "u1"
traction = [0, 0, 4]
[[probe]]
name = "inner"
parameter = [1, 0]
[[probe]]
name = "outer"
parameter = [1, 1]
)toml";

const std::string clamped_tube = R"toml([geometry]
file = "shell.txt"
[material]
density = 7800
young = 200e9
poisson = 0.3
[[boundary]]
side = "all"
clamp = true
)toml";

}  // namespace

TEST_CASE("the roof of Scordelis and Lo sags by its Kirchhoff-Love value") {
  const Json summary =
      ShellTrial({cone({0, 40}, {25, 0}, {25, 25})}).result("static", R"toml([geometry]
file = "shell.txt"
degree = 3
subdivisions = 8
[material]
density = 360
young = 4.32e8
poisson = 0
thickness = 0.25
[[boundary]]
side = ["u0", "v0"]
symmetry = true
[[boundary]]
name = "diaphragm"
side = "v1"
fix = ["x", "y"]
[[load]]
gravity = [-1, 0, 0]
[[probe]]
name = "edge"
parameter = [1, 0]
)toml");
  CHECK(final_displacement(summary, "edge") == near(-0.3006, 2e-4));
  CHECK(final_reaction(summary, "diaphragm") == near(90 * 25 * 25 * 40 * pi / 180, 1e-7));
  CHECK(warnings_in(summary) == "");
}

TEST_CASE("the pinched cylinder has its value as one patch, as four and as a closed tube" * slow) {
  const std::string octant = R"toml([geometry]
file = "shell.txt"
degree = 4
element_size = 20
[material]
density = 1
young = 3e6
poisson = 0.3
thickness = 3
[[boundary]]
where = "abs(x) < 1e-6 || abs(y) < 1e-6 || z < 1e-6"
symmetry = true
[[boundary]]
where = "z > 299.999"
fix = ["x", "y"]
[[load]]
force = [-0.25, 0, 0]
point = [300, 0, 0]
[[probe]]
name = "load"
point = [300, 0, 0]
)toml";
  const auto part = [](const std::vector<double>& angles, double from, double to) {
    return cone(angles, {300, from}, {300, to});
  };
  const auto deflection = [&](const std::vector<Patch>& patches, const Settings& settings = {}) {
    return final_displacement(ShellTrial(patches).result("static", octant, settings), "load");
  };
  // That value is a truncated series, and 0.2 % below the limit.
  constexpr double published = -1.8248e-5;
  CHECK(deflection({part({0, 90}, 0, 300)}) == near(published, 3e-3));
  CHECK(deflection({part({0, 10}, 0, 40), reparametrised(part({10, 90}, 0, 40), {1, 0, 2}, 0),
                    reparametrised(part({0, 10}, 40, 300), {0, 1, 2}, 1),
                    reparametrised(part({10, 90}, 40, 300), {1, 0, 2}, 3)}) ==
        near(published, 3e-3));
  CHECK(deflection({part({0, 90, 180, 270, 360}, 0, 300)},
                   {"geometry.element_size=25",
                    "load=[{force=[-0.5, 0, 0], point=[300, 0, 0]}, {force=[0.5, 0, 0], "
                    "point=[-300, 0, 0]}]"}) == near(published, 3e-3));
}

TEST_CASE("the pinched hemisphere has its value, and warns where it locks") {
  const ShellTrial trial({sphere_quarter(10, 0, 90)});
  const std::string text = R"toml([geometry]
file = "shell.txt"
degree = 3
subdivisions = 16
[material]
density = 1
young = 6.825e7
poisson = 0.3
thickness = 0.04
[[boundary]]
side = ["u0", "u1"]
symmetry = true
[[boundary]]
side = "v0"
fix = "z"
[[load]]
force = [1, 0, 0]
point = [10, 0, 0]
[[load]]
force = [0, -1, 0]
point = [0, 10, 0]
[[probe]]
name = "load"
point = [10, 0, 0]
)toml";
  const Json fine = trial.result("static", text);
  CHECK(final_displacement(fine, "load") == near(0.0924, 1e-3));
  CHECK_FALSE(contains(warnings_in(fine), "locks"));
  for (const Settings& mesh :
       {Settings{"geometry.subdivisions=4"}, {"geometry.degree=2", "geometry.subdivisions=8"}}) {
    const Json coarse = trial.result("static", text, mesh);
    CHECK(final_displacement(coarse, "load") < 0.9 * 0.0924);
    check_contains(warnings_in(coarse), "locks");
  }
}

TEST_CASE("a plate on a warped mesh has order 4 with the dual mass and 2 with row sums" * slow) {
  const auto order = [](const studies::Variant& variant) {
    return std::log2(studies::plate_frequency_error(variant, 3, 24) /
                     studies::plate_frequency_error(variant, 3, 36)) /
           std::log2(1.5);
  };
  CHECK(order(studies::consistent) == near(4.0, 0.1));
  CHECK(order(studies::dual) > 3.7);
  CHECK(order(studies::row_sum) == near(2.0, 0.1));
}

TEST_CASE("a clamped cylinder has the frequencies of a Ritz series at three thicknesses" * slow) {
  // An eighth has the modes with an even number of waves around, and one half wave along. The
  // spans become shorter towards the clamp, where the shell bends sharply.
  const Patch plain = cone({0, 90}, {0.1, 0.0}, {0.1, 0.2});
  const ShellTrial trial(
      {plain.refined({plain.knots()[0], plain.knots()[1].elevated(5).inserted(
                                            {0.004, 0.012, 0.03, 0.07, 0.15, 0.3, 0.5, 0.75})})});
  // The series has 160 Legendre polynomials along the axis, and Sanders and Koiter's strains.
  for (const auto& [thickness, elements, lowest, second] : {std::tuple{1e-3, 10, 675.55, 904.23},
                                                            {1e-4, 18, 226.22, 265.18},
                                                            {1e-5, 32, 73.745, 75.846}}) {
    const Json summary =
        trial.result("modes",
                     changed(clamped_tube, "side = \"all\"", "side = \"v0\"") +
                         "[[boundary]]\nside = ['u0', 'u1', 'v1']\nsymmetry = true\n",
                     {fmt::format("material.thickness={}", thickness), "geometry.degree=5",
                      fmt::format("geometry.subdivisions=[{}, 1]", elements)});
    CHECK(summary["frequency"][0] == near(lowest, 1e-3));
    CHECK(summary["frequency"][1] == near(second, 1e-3));
  }
}

TEST_CASE("a closed clamped cylinder has ADINA's frequencies in pairs" * slow) {
  const Json summary = ShellTrial({cone({0, 90, 180, 270, 360}, {0.1, 0.0}, {0.1, 0.4})})
                           .result("modes", clamped_tube,
                                   {"material.thickness=1e-3", "geometry.degree=4",
                                    "geometry.subdivisions=[10, 12]"});
  constexpr std::array published{676.3, 708.7, 894.7};
  for (int mode = 0; mode < 6; ++mode)
    CHECK(summary["frequency"][mode] == near(published[mode / 2], 4e-3));
}

TEST_CASE("a spherical cap under a step pressure has the published peaks") {
  const ShellTrial trial({sphere_quarter(22.27, 0, 26.67)});
  const Json summary = trial.result("run", R"toml([geometry]
file = "shell.txt"
degree = 3
subdivisions = [2, 10]
[material]
model = "st-venant-kirchhoff"
density = 2.45e-4
young = 10.5e6
poisson = 0.3
thickness = 0.41
[[boundary]]
side = ["u0", "u1"]
symmetry = true
[[boundary]]
side = "v1"
clamp = true
[[load]]
pressure = -600
follow = true
[time]
end = 0.5e-3
[[probe]]
name = "apex"
parameter = [0, 0]
)toml");
  REQUIRE(summary["tops"][0]["normal"][2] < 0.0);
  CHECK(summary["probes"]["apex"]["peak"][2] == near(-0.09, 0.05));
  CHECK(summary["probes"]["apex"]["peak_time"][2] == near(0.38e-3, 0.06));
  const std::vector<double> apex = trial.column("probes.csv", "apex.uz");
  CHECK(largest_magnitude_in({apex.begin(), apex.begin() + apex.size() / 2}) == near(0.051, 0.03));
  CHECK(summary["energy_error"] < 1e-5);
}

TEST_CASE("an end-loaded cantilever follows the elastica, at rest and in a damped run" * slow) {
  const Json at_rest = Trial().result("static", large_cantilever);
  CHECK(final_displacement(at_rest, "inner", 0) == near(-3.2894, 2e-4));
  CHECK(final_displacement(at_rest, "inner", 2) == near(6.6996, 2e-4));
  CHECK(final_reaction(at_rest, "wall", 2) == near(-4.0, 1e-6));
  const Json run = Trial().result(
      "run", large_cantilever,
      {"geometry.subdivisions=[8, 1]", "damping.mass=3", "time.end=9", "load.time='min(1, t)'"});
  CHECK(final_displacement(run, "inner", 2) == near(6.6996, 5e-3));
}

TEST_CASE("the slit annulus has the deflections of Sze, Liu and Lo" * slow) {
  const Json summary =
      ShellTrial({cone({0, 90, 180, 270, 360}, {6, 0}, {10, 0})})
          .result("static", large_cantilever,
                  {"geometry={file='shell.txt', join=false, degree=4, subdivisions=[5, 3]}",
                   "material.young=21e6", "material.thickness=0.03", "load.traction=[0, 0, 0.8]"});
  CHECK(final_displacement(summary, "inner", 2) == near(13.891, 0.02));
  CHECK(final_displacement(summary, "outer", 2) == near(17.528, 0.02));
  CHECK_FALSE(contains(warnings_in(summary), "buckle"));
}

}  // namespace dualdyn::test
