// Loads, supports, joints, plasticity, contact and results of shells, against closed forms.
#include <numeric>

#include "shells/shell_trial.hpp"
#include "support/patches.hpp"

namespace dualdyn::test {
namespace {

/// Its bending stiffness is 1.
const std::string strip = R"toml([geometry]
box = [1, 0.2]
degree = 3
subdivisions = [6, 1]
[material]
density = 100
young = 12e6
poisson = 0
thickness = 0.01
[[boundary]]
name = "wall"
side = "u0"
clamp = true
[[load]]
side = "u1"
traction = [0, 0, 1e-3]
[[probe]]
name = "tip"
parameter = [1, 0.5]
[[probe]]
name = "inside"
parameter = [0.25, 0.5]
)toml";

const std::string from_file = "geometry={file='shell.txt', degree=3, subdivisions=3}";
const std::string first_wall = "boundary.patch=0";

}  // namespace

TEST_CASE("a clamped strip bends as a beam, and has its moments and stresses") {
  const Trial trial;
  const Json summary = trial.result("static", strip);
  CHECK(final_displacement(summary, "tip", 2) == near(1e-3 / 3, 1e-9));
  CHECK(final_reaction(summary, "wall", 2) == near(-0.2e-3, 1e-7));
  CHECK(final_entry(summary, "inside", "moment", 0) == near(-0.75e-3, 1e-8));
  CHECK(final_entry(summary, "inside", "top_stress", 0) == near(-45.0, 1e-8));
  CHECK(final_entry(summary, "inside", "bottom_stress", 0) == near(45.0, 1e-8));
  CHECK(final_entry(summary, "inside", "von_mises", 0) == near(45.0, 1e-8));
  const std::string frame = read_file(trial.path("out/fields/fields_0000.vts"));
  CHECK(vtk_array(frame, "moment")[0] == near(-1e-3, 1e-5));
  CHECK(vtk_array(frame, "bottom_stress")[0] == near(60.0, 1e-5));

  // A pressure pushes on the top. All of these are 1 per area.
  for (const char* load : {"load={pressure=1}", "load={traction=[0, 0, -1]}",
                           "load={body=[0, 0, -100]}", "load={gravity=[0, 0, -1]}"})
    CHECK(final_displacement(trial.result("static", strip, {load}), "tip", 2) ==
          near(-1.0 / 8, 1e-4));
  const Json pulled = trial.result("static", strip, {"load={side='u1', pressure=-3}"});
  CHECK(final_entry(pulled, "inside", "membrane_force", 0) == near(3.0, 1e-8));
  const Json guided =
      trial.result("static", strip + "[[boundary]]\nside = 'u1'\nsymmetry = true\n");
  CHECK(final_displacement(guided, "tip", 2) == near(1e-3 / 12, 1e-9));
}

TEST_CASE("a strip whose thickness varies bends as its closed form") {
  const Json summary =
      Trial().result("static", strip, {"material.thickness='0.01*(2 - x)'", "geometry.degree=5"});
  CHECK(final_displacement(summary, "tip", 2) == near(1e-3 * (std::log(2.0) - 0.625), 1e-6));
}

TEST_CASE("a frame carries its moment round a corner, between patches and inside one") {
  const Patch beam = parallelogram({0, 0, 0}, {1, 0, 0}, {0, 0.2, 0});
  const Patch post = parallelogram({1, 0, 0}, {0, 0, 1}, {0, 0.2, 0});
  const Settings loading{
      from_file, first_wall, "load={where='z > 0.999', traction=[1e-3, 0, 0]}",
      "probe=[{name='tip', point=[1, 0.1, 1]}, {name='post', point=[1, 0.1, 0.5]}]"};
  // The post bends, the beam bends under a constant moment, and it stretches.
  const double sway = 1e-3 * (1.0 / 3 + 1 + 1 / 12e4);
  const auto check_frame = [&](const std::vector<Patch>& patches) {
    const Json summary = ShellTrial(patches).result("static", strip, loading);
    CHECK(final_displacement(summary, "tip") == near(sway, 1e-8));
    CHECK(final_entry(summary, "post", "moment", 2) == near(0.5e-3, 1e-7));
  };
  for (int way = 0; way < 8; ++way) {
    INFO("way ", way);
    check_frame({beam, reparametrised(post, {way / 4, 1 - way / 4, 2}, way % 4)});
  }
  check_frame({beam, post, parallelogram({1, 0, 0}, {-0.5, 0, 0.5}, {0, 0.2, 0})});
  check_frame({Patch({KnotVector::uniform(1, 2), KnotVector::uniform(1, 1)},
                     {{0, 0, 0}, {1, 0, 0}, {1, 0, 1}, {0, 0.2, 0}, {1, 0.2, 0}, {1, 0.2, 1}})});
}

TEST_CASE("a pressure stretches a tube of patches that face both ways as its closed form") {
  const ShellTrial trial({cone({0, 90}, {1, 0}, {1, 0.5}),
                          reparametrised(cone({0, 90}, {1, 0.5}, {1, 1}), {0, 1, 2}, 1)});
  const Settings tube{from_file, "geometry.degree=4",
                      "boundary={where='x < 1e-6 || y < 1e-6 || z < 1e-6', symmetry=true}",
                      "probe={name='p', point=[0, 1, 0.8]}", "material.thickness=0.05"};
  const Json linear = trial.result("static", strip, with(tube, {"load={pressure=-60}"}));
  REQUIRE(linear["tops"][0]["normal"][0] > 0.0);
  // The change of curvature stiffens it by t² / 12 R².
  CHECK(final_displacement(linear, "p", 1) == near(1e-4, 3e-4));
  CHECK(final_entry(linear, "p", "membrane_force", 0) == near(60.0, 1e-3));

  // With the stretch s, the hoop force of St Venant and Kirchhoff is E t s (s² - 1) / 2 = p s.
  const Json large = trial.result(
      "run", strip,
      with(tube, {"load={pressure=-63e3, follow=true, time='min(1, 20*t)'}",
                  "material.model=st-venant-kirchhoff", "damping.mass=500", "time.end=0.12"}));
  CHECK(final_displacement(large, "p", 1) == near(0.1, 1e-3));
  CHECK(large["energy_error"] < 1e-3);
}

TEST_CASE("a slanted plane of symmetry gives the result of the whole") {
  const Settings pinched{from_file,
                         "geometry.degree=4",
                         "geometry.subdivisions=6",
                         "material.thickness=0.05",
                         "material.poisson=0.3",
                         "load={side='v1', traction=['x', 'y', 0]}",
                         "boundary=[{side=['u0', 'u1'], symmetry=true}, {side='v0', clamp=true}]",
                         "probe={name='p', parameter=[0, 1]}"};
  const auto widening = [&](double angle) {
    return final_displacement(
        ShellTrial({cone({0, angle}, {1, 0}, {1, 0.4})}).result("static", strip, pinched), "p");
  };
  CHECK(widening(35) == near(widening(90), 1e-5));
}

TEST_CASE("a shell under ground motion moves as under the opposite weight") {
  const Settings common{"time.end=0.2", "load={side='u1', traction=[0, 0, 0]}"};
  const Json shaken = Trial().result(
      "run", strip, with(common, {"ground_motion={direction='z', acceleration='sin(9*t)'}"}));
  const Json loaded =
      Trial().result("run", strip, with(common, {"load={gravity=[0, 0, '-sin(9*t)']}"}));
  REQUIRE(final_displacement(loaded, "tip", 2) < -1e-3);
  CHECK(final_displacement(shaken, "tip", 2) == near(final_displacement(loaded, "tip", 2), 1e-9));
}

TEST_CASE("a plastic strip has its limit moment, and follows its hardening in tension" * slow) {
  const Settings plastic{"material.model=plastic", "material.yield_stress=12e3",
                         "material.poisson=0.3", "load={side='u1', traction=[0, 0, 0]}",
                         "geometry.box=[0.2, 0.05]"};
  // Between planes of symmetry it is in plane strain.
  const Trial trial;
  const Json bent = trial.result(
      "run",
      strip +
          "[[boundary]]\nside = ['v0', 'v1']\nsymmetry = true\n[[boundary]]\nname = 'punch'\nside "
          "= 'u1'\n"
          "displacement = ['free', 'free', '0.02*(1 - cos(pi*t/0.4))/2']\n",
      with(plastic, {"time.end=0.4", "geometry.subdivisions=[16, 1]", "damping.mass=100"}));
  const double limit = 2 / std::sqrt(3.0) * 12e3 * 1e-4 / 4;
  CHECK(final_reaction(bent, "punch", 2) * 0.2 / 0.05 == near(limit, 0.03));
  CHECK(bent["energy_error"] < 0.01);

  const std::string grips = R"toml(boundary=[{side=['u0', 'v0'], symmetry=true},
      {name='grip', side='u1', displacement=['0.06*(1 - cos(pi*t/0.6))', 'free', 0]}])toml";
  const Json pulled =
      trial.result("run", strip,
                   with(plastic, {"material.hardening=1e5", "time.end=0.6", "damping.mass=10",
                                  grips, "geometry.subdivisions=1"}));
  const double stress = (12e3 + 1e5 * std::log(1.6)) / (1 + 1e5 / 12e6);
  CHECK(final_entry(pulled, "inside", "top_stress", 0) == near(stress, 3e-3));
  CHECK(final_entry(pulled, "inside", "plastic_strain", 0) ==
        near(std::log(1.6) - stress / 12e6, 3e-3));
  CHECK(final_reaction(pulled, "grip") == near(stress * 5e-4 / 1.6, 3e-3));
}

TEST_CASE("a clamp holds when its edge is turned in the plane of the shell") {
  const auto sag = [](const std::string& angle) {
    const std::string turned = "['x*(cos(a) - 1) - y*sin(a)', 'x*sin(a) + y*(cos(a) - 1)', 0]";
    return final_displacement(
        Trial().result(
            "run", strip,
            {"constants.a=" + angle, "material.model=st-venant-kirchhoff", "time.end=0.05",
             "boundary.displacement=" + turned, "initial.displacement=" + turned, "time.step=5e-5",
             "load={gravity=[0, 0, -1]}"}),
        "inside", 2);
  };
  CHECK(sag("pi/2") == near(sag("0"), 1e-6));
  CHECK(sag("-2.8") == near(sag("0"), 1e-6));
}

TEST_CASE("the top goes straight on past a rib, in any order of the patches") {
  const Patch rib = parallelogram({1, 0, 0}, {0, 0, -0.2}, {0, 0.2, 0});
  const Patch near_half = parallelogram({0, 0, 0}, {1, 0, 0}, {0, 0.2, 0});
  const Patch far_half = parallelogram({1, 0, 0}, {1, 0, 0}, {0, 0.2, 0});
  for (const std::vector<Patch>& patches :
       {std::vector{rib, near_half, far_half}, {far_half, rib, near_half}}) {
    const Json summary = ShellTrial(patches).result(
        "static", strip,
        {from_file, "boundary={name='wall', where='x < 1e-6', clamp=true}", "load={pressure=1e-3}",
         "probe={name='p', point=[2, 0, 0]}"});
    CHECK(std::abs(final_reaction(summary, "wall", 2)) == near(0.4e-3, 1e-6));
  }
}

TEST_CASE("a disc of one patch has bounded stresses in its corners") {
  const double w = std::sqrt(0.5);
  const ShellTrial trial({Patch(std::vector(2, KnotVector::uniform(2, 1)),
                                {{-w, -w, 0},
                                 {0, -2 * w, 0},
                                 {w, -w, 0},
                                 {-2 * w, 0, 0},
                                 {0, 0, 0},
                                 {2 * w, 0, 0},
                                 {-w, w, 0},
                                 {0, 2 * w, 0},
                                 {w, w, 0}},
                                {1, w, 1, w, 1, w, 1, w, 1})});
  const Json summary =
      trial.result("static", strip,
                   {from_file, "geometry.degree=4", "geometry.subdivisions=12", "boundary.side=all",
                    "load={pressure=1e-3}", "probe={name='corner', parameter=[0, 0]}"});
  // The moment at the rim is p R² / 8.
  CHECK(final_entry(summary, "corner", "von_mises", 0) == near(7.5, 0.15));
  CHECK(largest_magnitude_in(
            vtk_array(read_file(trial.path("out/fields/fields_0000.vts")), "von_mises")) < 10.0);
}

TEST_CASE("a strip that strikes a wall with its edge stays on it as a bar does") {
  const Trial trial;
  const Json summary = trial.result(
      "run", strip,
      {"boundary={side='v0', symmetry=true}", "geometry.subdivisions=[200, 1]",
       "material.thickness=0.002", "load={gravity=[0, 0, 0]}", "initial.velocity=[-0.01, 0, 0]",
       "time.end=0.008", "contact={name='wall', plane={point=[-0.001, 0, 0], normal=[1, 0, 0]}}"});
  const std::vector<double> forces = trial.column("reactions.csv", "wall.fx");
  const auto touching =
      std::count_if(forces.begin(), forces.end(), [](double force) { return force > 0.0; });
  CHECK(forces[1] > 0.0);
  CHECK(static_cast<double>(touching) * summary["step"].get<double>() ==
        near(2 / std::sqrt(12e4), 0.12));
}

TEST_CASE("a shell that turns too far or would buckle brings a warning") {
  const auto warnings = [](const Settings& settings) {
    return warnings_in(Trial().result("static", strip, settings));
  };
  check_contains(warnings({"load.traction=[0, 0, 1]"}), "choose model = \"st-venant-kirchhoff\"");
  check_contains(warnings({"load={where='x > 0.999', pressure=1}"}), "chooses edges");
  // Euler's load is π² / 4.
  const std::string nonlinear = "material.model=st-venant-kirchhoff";
  CHECK(warnings({nonlinear, "load.traction=[-2.4, 0, 0]"}) == "");
  check_contains(warnings({nonlinear, "load.traction=[-2.55, 0, 0]"}), "would buckle");
}

TEST_CASE("a plate rests on a plane with its face, and slides at Coulomb's rate") {
  const Trial trial;
  const Json summary = trial.result(
      "run", strip,
      {"boundary={side='v0', symmetry=true}", "load={gravity=[5, 0, -10]}", "time.end=0.3",
       "damping.stiffness=1e-4",
       "contact={name='floor', plane={point=[0, 0, -0.005], normal=[0, 0, 1]}, friction=0.2}"});
  CHECK(warnings_in(summary) == "");
  CHECK(final_reaction(summary, "floor", 2) == near(2.0, 1e-3));
  CHECK(final_displacement(summary, "inside") == near(3 * 0.3 * 0.3 / 2, 5e-3));
  CHECK(std::abs(final_displacement(summary, "inside", 2)) < 1e-5);
}

TEST_CASE("a plane shell keeps the height that its file gives it") {
  const Json summary =
      ShellTrial({parallelogram({0, 0, 5}, {1, 0, 0}, {0, 0.2, 0})})
          .result("static", strip, {from_file, "probe={name='tip', point=[1, 0.1, 5]}"});
  CHECK(final_displacement(summary, "tip", 2) == near(1e-3 / 3, 1e-9));
}

TEST_CASE("what a shell cannot do is refused by name") {
  const std::vector<std::pair<Settings, std::string>> faults{
      {{"material.thickness=0"}, "thickness: must be positive"},
      {{"material.thickness='x - 0.5'"}, "thickness: must be positive"},
      {{"geometry.degree=1"}, "degree 2 or more"},
      {{"geometry={box=[1, 1, 1]}"}, "patches have 3 directions"},
      {{"material.model=neo-hookean"}, "a shell is \"elastic\""},
      {{"material.plane=strain"}, "no effect on a shell"},
      {{"material.thickness_points=5"}, "only with a plastic shell"},
      {{"material.model=plastic", "material.yield_stress=1", "material.thickness_points=4"},
       "must be odd"},
      {{"material.model=plastic", "material.yield_stress=1", "material.bulk_viscosity=true"},
       "bulk_viscosity: cannot go"},
      {{"material={density=1, young=1, poisson=0}", "load.traction=[0, 1]"}, "needs a shell"},
      {{"scheme.preset=high-order"}, "high-order preset"},
      {{"scheme.mass=dual-row-sum"}, "scheme.mass: cannot go with a shell"},
      {{"scheme.kernel=kronecker"}, "scheme.kernel: cannot go with a shell"},
      {{"time.integrator=rk4"}, "only cdm has shells"},
      {{"boundary={side='u0', absorbing=true}"}, "absorbing: cannot go with a shell"},
      {{"boundary.symmetry=true"}, "cannot go with `symmetry`"},
      {{"load={moment={xy=1}, point=[0, 0, 0]}"}, "pair of forces"},
      {{"material.model=st-venant-kirchhoff", "load={side='u1', pressure=1, follow=true}"},
       "not an edge"},
      {{"contact={plane={point=[0, 0, -1], normal=[0, 0, 1]}, side='u1'}"}, "not edges"},
      {{"probe={name='p', point=[0.5, 0.1]}"}, "expected 3 numbers"},
      {{"probe={name='p', point=[0.5, 0.1, 0.01]}"}, "outside the body"}};
  for (const auto& [settings, cause] : faults)
    check_contains(Trial().refusal("run", strip, with(settings, {"time.steps=1"})), cause);
  check_contains(Trial().refusal("static", strip, {"boundary={side='u0', fix='all'}"}),
                 "rigid motion");
  check_contains(warnings_in(Trial().result("check", strip, {"material.thickness=10"})),
                 "check the units");

  const auto refusal = [](const std::vector<Patch>& patches, const Settings& settings = {}) {
    return ShellTrial(patches).refusal(
        "check", strip,
        with({from_file, first_wall, "load.patch=0", "probe={name='p', parameter=[0, 0], patch=0}"},
             settings));
  };
  const Patch floor = parallelogram({0, 0, 0}, {1, 0, 0}, {0, 1, 0});
  const Patch funnel = cone({0, 90}, {1, 0}, {2, 1});
  check_contains(refusal({funnel}, {"material={density=1, young=1, poisson=0}"}),
                 "thickness: is missing");
  check_contains(refusal({funnel}, {"boundary={side='v0', symmetry=true}"}), "at a right angle");
  check_contains(refusal({sphere_quarter(1, 0, 90)}, {"boundary.side=v0"}), "no edge to clamp");
  check_contains(refusal({funnel, funnel}), "overlap");
  check_contains(
      refusal({Patch({KnotVector::uniform(2, 2), KnotVector::uniform(1, 1)}, {{0, 0, 0},
                                                                              {1, 0, 0},
                                                                              {1, 0, 0},
                                                                              {1, 0, 1},
                                                                              {0, 1, 0},
                                                                              {1, 1, 0},
                                                                              {1, 1, 0},
                                                                              {1, 1, 1}})}),
      "control points coincide");
  check_contains(refusal({floor, parallelogram({0.5, 0, 0}, {0, 0, 1}, {0, 1, 0})}),
                 "without conforming");
  check_contains(refusal({floor, parallelogram({1, 0, 0}, {0, 0, 1}, {0, 0.6, 0})}),
                 "without conforming");
  check_contains(
      refusal({Patch({KnotVector::uniform(2, 1), KnotVector::uniform(1, 1)},
                     {{0, 0, 0}, {2, 0, 2}, {1, 0, 1}, {0, 1, 0}, {2, 1, 2}, {1, 1, 1}})}),
      "folds over");
}

TEST_CASE("the example of a can is dented for good" * slow) {
  const Trial trial;
  const std::string example = DUALDYN_SOURCE_DIR "/drivers/examples/dented_can.toml";
  const Outcome outcome = invoke({"run", example, "--output", trial.path("out").string(), "--set",
                                  "geometry.element_size=0.006"});
  REQUIRE_MESSAGE(outcome.code == 0, outcome.log);
  CHECK(final_reaction(outcome.report, "ball") == 0.0);
  CHECK(final_displacement(outcome.report, "dent") < -0.002);
  CHECK(outcome.report["energy_error"] < 0.01);
}

}  // namespace dualdyn::test
