#include <sstream>

#include "cases/trial.hpp"
#include "commands/command_line.hpp"

namespace dualdyn::test {
namespace {

/// The traction on its tip adds up to (0, 0.02, -0.04), at (2, 0.1, 0.1).
const std::string square_beam = R"([geometry]
box = [2.0, 0.2, 0.2]
degree = 3
subdivisions = [12, 1, 1]
[material]
density = 3
young = 1e4
poisson = 0
[[boundary]]
name = "wall"
side = "u0"
fix = "all"
[[load]]
side = "u1"
traction = [0, 0.5, -1]
[[probe]]
name = "edge"
point = [1.0, 0.0, 0.2]
[[probe]]
name = "tip"
point = [2.0, 0.1, 0.1]
)";

std::string printed(const Trial& trial, const std::string& command, const std::string& text,
                    std::vector<std::string> options = {}) {
  options.insert(options.begin(), {command, trial.write("case.toml", text).string()});
  if (command != "check") options.insert(options.end(), {"--output", trial.path("out").string()});
  std::ostringstream out;
  std::ostringstream log;
  REQUIRE_MESSAGE(command_line(options, out, log) == 0, log.str());
  return out.str();
}

void check_numbers(const Json& found, const std::vector<double>& expected, double tolerance) {
  INFO(found.dump());
  REQUIRE(found.size() == expected.size());
  for (std::size_t i = 0; i < expected.size(); ++i)
    CHECK(std::abs(found[i].get<double>() - expected[i]) <= tolerance);
}

}  // namespace

TEST_CASE("a static reaction has the moment of the loads and a probe the stress of beam theory") {
  const Json summary = Trial().result("static", square_beam);
  check_numbers(summary["reactions"]["wall"]["moment"]["final"], {0.006, -0.08, -0.04}, 1e-9);
  // M c / I about both axes, with I / c = 0.2³ / 6.
  check_numbers(summary["probes"]["edge"]["von_mises"]["final"], {45.0}, 0.01);
  CHECK(summary["largest_stress"]["von_mises"].get<double>() == near(90, 0.02));
  CHECK(summary["largest_stress"]["point"][0] == 0.0);
  CHECK(summary["elements"] == 12);
}

TEST_CASE("the moment of a reaction takes the arms of a body that has turned") {
  // The support turns the beam by 60 degrees about z, so that a weight along -y has half the arm.
  const std::string c = "cos(pi/3*sin(pi/2*min(t, 1))^2)";
  const std::string s = "sin" + c.substr(3);
  const Json summary =
      Trial().result("run", changed(square_beam, "fix = \"all\"", ""),
                     {"boundary.displacement=['x*(" + c + " - 1) - y*" + s + "', 'x*" + s +
                          " + y*(" + c + " - 1)', 0]",
                      "geometry={box=[2, 0.2, 0.2], degree=2, subdivisions=[3, 1, 1]}",
                      "material.model=neo-hookean", "load={gravity=[0, -0.01, 0]}",
                      "damping.mass=6", "time.end=7", "output.moments=true"});
  const double centre = 0.5 - 0.1 * std::sqrt(0.75);
  check_numbers(summary["reactions"]["wall"]["moment"]["final"], {-0.00024, 0.0, 0.0024 * centre},
                1e-5);
}

TEST_CASE("a run's moments and stresses settle on the static ones and agree in the team kernels") {
  const Trial trial;
  const Settings settling{"time.end=7", "damping.mass=6", "output={moments=true, stresses=true}",
                          "geometry.subdivisions=[6, 1, 1]", "output.probe_steps=100"};
  for (const char* choice : {"time.integrator=cdm", "time.integrator=cdm4-mass"}) {
    INFO(choice);
    const Json summary = trial.result("run", square_beam, with(settling, {choice}));
    const Json& moment = summary["reactions"]["wall"]["moment"];
    check_numbers(moment["final"], {0.006, -0.08, -0.04}, 1e-4);
    CHECK(trial.column("reactions.csv", "wall.my").back() == moment["final"][1]);
    CHECK(trial.column("probes.csv", "edge.stress_xx").back() == near(45, 2e-3));
  }
  const Settings early = with(settling, {"time.end=0.05"});
  const Json lanes = trial.result("run", square_beam, early);
  const Json teams = trial.result("run", square_beam, with(early, {"scheme.kernel=team"}));
  for (const char* key : {"/reactions/wall/moment/final", "/probes/edge/stress/final"})
    check_numbers(teams.at(Json::json_pointer(key)), lanes.at(Json::json_pointer(key)), 1e-8);
  check_contains(trial.refusal("run", changed(square_beam, "name = \"wall\"\n", ""),
                               {"time={end=1, integrator='rk4'}", "output.stresses=true"}),
                 "output.stresses: cannot go with the integrator rk4");
}

TEST_CASE("the moment that spins a rigid body up is its inertia times the angular acceleration") {
  const Json summary = Trial().result(
      "run", square_beam,
      {"geometry={box=[1, 1], degree=2}", "load=[]", "probe=[]", "damping.stiffness=0.005",
       "boundary={name='all', side='all', displacement=['-y*t^3', 'x*t^3']}", "time.end=1",
       "output.moments=true"});
  check_numbers(summary["reactions"]["all"]["moment"]["final"], {3 * 2.0 / 3 * 6}, 1e-3);
}

TEST_CASE("the stresses at the end are the same whether or not each step finds them") {
  const Trial trial;
  const std::string unnamed = changed(square_beam, "name = \"wall\"\n", "");
  for (const char* choice : {"time.integrator=cdm4", "material.model=neo-hookean",
                             "material.selective_integration=true"}) {
    INFO(choice);
    const Settings settings{"time.steps=50", "material.poisson=0.3", "probe[0].point=[1.9, 0, 0.2]",
                            choice};
    const Json once = trial.result("run", unnamed, settings)["probes"]["edge"];
    const Json always =
        trial.result("run", unnamed, with(settings, {"output.stresses=true"}))["probes"]["edge"];
    CHECK(once["von_mises"]["final"][0] > 0.1);
    CHECK(once["final"] == always["final"]);
    check_numbers(once["stress"]["final"], always["stress"]["final"], 1e-10);
  }
}

TEST_CASE("a restart keeps the peaks of moments and the largest stress and refuses other columns") {
  const Trial trial;
  const Settings settings{"time.step=2e-4",           "output.moments=true",
                          "output.fields_every=0.02", "output.checkpoint_every=1",
                          "load.time='t < 0.1'",      "damping.mass=50"};
  const Json whole = trial.result("run", square_beam, with(settings, {"time.steps=2000"}));
  trial.result("run", square_beam, with(settings, {"time.steps=1500"}));
  const auto restart = [&](const Settings& more) {
    return trial.execute("run", square_beam,
                         with(as_options(with(settings, more)),
                              {"--restart", trial.path("out/checkpoint.h5").string()}));
  };
  check_contains(restart({"time.steps=2000", "output.stresses=true"}).log, "output.stresses is");
  const Json parts = restart({"time.steps=2000"}).report;
  CHECK(whole["largest_stress"]["time"] < 0.29);
  CHECK(parts["largest_stress"] == whole["largest_stress"]);
  CHECK(parts["reactions"] == whole["reactions"]);
}

TEST_CASE("a moment that cannot be found is left out with a warning") {
  const Json summary =
      Trial().result("static", square_beam,
                     {"geometry={box=[2, 1], degree=3}", "material.thickness=0.2", "probe=[]",
                      "boundary={name='wall', side='u0', clamp=true}", "output.moments=true"});
  CHECK(!summary["reactions"]["wall"].contains("moment"));
  check_contains(warnings_in(summary), "output.moments leaves out \"wall\"");
  const Json repeated = Trial().result("static", square_beam, {"geometry.periodic=['y']"});
  CHECK(!repeated["reactions"]["wall"].contains("moment"));
}

TEST_CASE("a ball that moves rigidly has no stress at its centre") {
  const Json summary = Trial().result("static", R"(
material = { density = 1, young = 1000, poisson = 0.3 }
boundary = { side = "u1", displacement = [0.01, 0, 0] }
probe = { name = "centre", parameter = [0, 1, 0] }
[geometry]
degree = 3
subdivisions = 2
revolve = { axis = "y" }
[geometry.patch]
degree = [1, 2]
knots = [[0, 0, 1, 1], [0, 0, 0, 1, 1, 1]]
points = [[0, 0], [1, 0], [0, 0], [1, 1], [0, 0], [0, 1]]
weights = [1, 1, 0.7071067811865476, 0.7071067811865476, 1, 1]
)");
  CHECK(summary["largest_stress"]["von_mises"] < 1e-4);
  CHECK(summary["probes"]["centre"]["von_mises"]["final"][0] < 1e-4);
}

TEST_CASE("an override removes a key or a table of a list") {
  const Trial trial;
  const Json summary = trial.result("static", square_beam, {"~probe[0]", "~boundary.name"});
  CHECK(summary["probes"].size() == 1);
  CHECK(summary["probes"].contains("tip"));
  CHECK(!summary.contains("reactions"));
  check_contains(trial.refusal("static", square_beam, {"~material.yuong"}), "no such key");
}

TEST_CASE("a floor tells the pictures where up is") {
  const Json summary = Trial().result("check", square_beam,
                                      {"contact={plane={point=[0, 1, 0], normal=[0, -1, 0]}}"});
  CHECK(summary["up"] == "-y");
}

TEST_CASE("frames of some sides give no largest stress") {
  CHECK(!Trial()
             .result("static", square_beam, {"output.fields_on={side='u1'}"})
             .contains("largest_stress"));
}

TEST_CASE("effective masses are those of beam theory and equal modes follow the axes") {
  const Trial trial;
  const Json bent = trial.result("modes", square_beam)["effective_mass"];
  check_numbers(bent[0], {0.0, 0.613 * 0.24, 0.0}, 1e-3);
  check_numbers(bent[1], {0.0, 0.0, 0.613 * 0.24}, 1e-3);
  for (const char* mass : {"scheme.mass=dual", "scheme.mass=row-sum"}) {
    const Json free = trial.result("modes", square_beam, {"boundary=[]", mass})["effective_mass"];
    for (int i = 0; i < 6; ++i)
      check_numbers(free[i], {i == 0 ? 0.24 : 0.0, i == 1 ? 0.24 : 0.0, i == 2 ? 0.24 : 0.0}, 1e-8);
  }
}

TEST_CASE("the printed summary leads with the answer and shows no round-off") {
  const Trial trial;
  const std::string upright = changed(square_beam, "[0, 0.5, -1]", "[0, 0, -1]");
  const std::string text = printed(trial, "static", upright);
  CHECK(text.rfind("Displacement at the probes\n", 0) == 0);
  check_contains(text, "wall  0  0  0.04\n");
  CHECK(text.find("e-1") == std::string::npos);
  CHECK(std::count(text.begin(), text.end(), '\n') < 22);
  CHECK(printed(trial, "modes", upright).rfind("Natural frequencies", 0) == 0);
  check_contains(printed(trial, "check", upright), "outer");
  check_contains(printed(trial, "static", upright, {"--full"}), "probes.tip.final ");
}

TEST_CASE("check foresees the steps and the size of the results") {
  const Trial trial;
  const Settings settings{"time.end=0.1", "output.fields_every=0.01"};
  const Json planned = trial.result("check", square_beam, settings);
  CHECK(trial.result("run", square_beam, settings)["steps"] == planned["steps"]);
  double bytes = 0.0;
  for (const auto& entry : std::filesystem::recursive_directory_iterator(trial.path("out")))
    bytes += entry.is_regular_file() ? static_cast<double>(entry.file_size()) : 0.0;
  CHECK(planned["output_bytes"].get<double>() / bytes == near(1, 0.05));
  CHECK(planned["memory_bytes"].get<double>() >
        trial.result("check", square_beam)["memory_bytes"].get<double>() +
            bytes / 12);  // of 11 frames
}

TEST_CASE("frames cut the elements of a fine mesh while they stay small") {
  const Trial trial;
  trial.result(
      "static", square_beam,
      {"geometry={box=[1, 1], degree=3, subdivisions=40}", "probe=[]", "load.traction=[1, 0]"});
  check_contains(read_file(trial.path("out/fields/fields_0000.vts")), "Extent=\"0 120 0 120 0 0\"");
}

}  // namespace dualdyn::test
