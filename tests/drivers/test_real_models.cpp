#include <sstream>

#include <fmt/format.h>

#include "support/cases.hpp"
#include "support/checks.hpp"
#include "text/text_file.hpp"

namespace dualdyn::test {
namespace {

/// Three unit squares in an L, with the outer sides of its foot as boundary 1 and its top as 2.
const std::string l_file = R"(# nurbs mesh v.2.1
2 2 3 0 0
PATCH 1
1 1
2 2
0 0 1 1
0 0 1 1
0 1 0 1
0 0 1 1
1 1 1 1
PATCH 2
1 1
2 2
0 0 1 1
0 0 1 1
2 2 1 1
0 1 0 1
1 1 1 1
PATCH 3
1 1
2 2
0 0 1 1
0 0 1 1
0 1 0 1
1 1 2 2
1 1 1 1
BOUNDARY 1
2
1 3
2 1
BOUNDARY 2
1
3 4
)";

const std::string l_case = R"([geometry]
file = "l.txt"
degree = 2
subdivisions = 2
[[material]]
density = 1
young = 10
poisson = 0.3
[[material]]
patches = [2]
density = 5
young = 20
poisson = 0.2
[[load]]
body = [0, -1]
[time]
steps = 3
[[boundary]]
name = "foot"
boundary = 1
fix = "all"
)";

std::vector<std::string> csv_cells(const std::string& line) {
  std::vector<std::string> cells;
  std::istringstream stream(line);
  for (std::string cell; std::getline(stream, cell, ',');) cells.push_back(cell);
  return cells;
}

}  // namespace

TEST_CASE("every public geometry has its volume and runs or is refused for its true reason") {
  const auto data = shared_data();
  if (!data) return;
  const Workspace space;
  int refused = 0;
  const std::vector<Line> lines = read_lines(*data / "facts.csv");
  for (auto line = lines.begin() + 1; line != lines.end(); ++line) {
    if (line->text.empty()) continue;
    const std::vector<std::string> facts = csv_cells(line->text);
    INFO(facts[0]);
    const std::string file = (*data / facts[0]).string();
    const Outcome bare = invoke({"check", file});
    const bool shell = contains(facts[0], "roof") || contains(facts[0], "hyperboloid");
    if (!facts[17].empty()) {
      CHECK(bare.code == 2);
      check_contains(bare.log, "folds over");
      ++refused;
      continue;
    }
    REQUIRE_MESSAGE(bare.code == 0, bare.log);
    CHECK(bare.report["volume"] == near(std::stod(facts[6]), 1e-9));
    if (!facts[13].empty())
      CHECK(bare.report["interfaces"] == std::stoi(facts[13]) + std::stoi(facts[14]));
    // A free body that is given a velocity just moves.
    const int last = shell ? 2 : std::stoi(facts[1]) - 1;
    const Outcome run = space.execute(
        "run",
        fmt::format("[geometry]\nfile = '{}'\ndegree = 3\n"
                    "[material]\ndensity = 2\nyoung = 1\npoisson = 0.3\n{}\n"
                    "[initial]\nvelocity = {}\n[exact]\ndisplacement = {}\n[time]\nsteps = 30\n",
                    file, shell ? "thickness = 0.01" : "",
                    std::array{"[1]", "[1, 1]", "[1, 1, 1]"}.at(last),
                    std::array{"['t']", "['t', 't']", "['t', 't', 't']"}.at(last)),
        {"--overwrite"});
    REQUIRE_MESSAGE(run.code == 0, run.log);
    CHECK(run.report["mass"] == near((shell ? 0.02 : 2) * std::stod(facts[6]), 1e-3));
    CHECK(run.report["l2_error"] < 1e-9);
    CHECK(run.report["energy_error"] < 1e-9);
  }
  CHECK(refused == 4);
}

TEST_CASE("every public geometry runs stably with the high-order preset as it comes and refined" *
          slow) {
  const auto data = shared_data();
  if (!data) return;
  const Workspace space;
  const std::vector<Line> lines = read_lines(*data / "facts.csv");
  for (auto line = lines.begin() + 1; line != lines.end(); ++line) {
    if (line->text.empty()) continue;
    const std::vector<std::string> facts = csv_cells(line->text);
    if (contains(facts[0], "roof") || contains(facts[0], "hyperboloid") || !facts[17].empty())
      continue;
    const int last = std::stoi(facts[1]) - 1;
    for (const char* refinement : {"", last == 2 ? "degree = 5" : "degree = 6\nsubdivisions = 3",
                                   last == 2 ? "" : "degree = 7\nsubdivisions = 4"}) {
      INFO(facts[0], " ", std::string(refinement));
      const Outcome run = space.execute(
          "run",
          fmt::format(
              "[geometry]\nfile = '{}'\n{}\n[material]\ndensity = 2\nyoung = 1\npoisson = 0.3\n"
              "[initial]\nvelocity = ['sin(99*x)'{}]\n[time]\nsteps = 100\n"
              "[scheme]\npreset = 'high-order'\n",
              (*data / facts[0]).string(), refinement, std::array{"", ", 0", ", 0, 0"}.at(last)),
          {"--overwrite"});
      CHECK_MESSAGE(run.code == 0, run.log);
      if (run.code == 0) CHECK(run.report["energy_error"] < 1e-9);
    }
  }
}

TEST_CASE("MFEM's disc has its Bessel frequency to 1e-6 with the high-order preset") {
  const auto data = shared_data();
  if (!data) return;
  const Outcome found = Workspace().execute(
      "modes",
      fmt::format("[geometry]\nfile = '{}'\ndegree = 6\nsubdivisions = 8\n"
                  "[material]\nmodel = 'wave'\ndensity = 1\nmodulus = 1\n"
                  "[[boundary]]\nside = 'all'\nfix = 'all'\n[scheme]\npreset = 'high-order'\n",
                  (*data / "mfem/disc-nurbs.mesh").string()),
      {"--count", "1"});
  REQUIRE_MESSAGE(found.code == 0, found.log);
  CHECK(found.report["omega"][0] == near(2.404825557695773 / std::sqrt(8.0), 1e-6));
}

TEST_CASE("every public record shakes a free body with its peak") {
  const auto data = shared_data();
  if (!data) return;
  const Workspace space;
  const std::vector<Line> lines = read_lines(*data / "motion_facts.csv");
  for (std::size_t i = 1; i <= 4; ++i) {
    const std::vector<std::string> facts = csv_cells(lines.at(i).text);
    const Outcome run = space.execute(
        "run",
        "[geometry]\nbox = [1]\n[material]\ndensity = 1\nyoung = 1\n[ground_motion]\nfile = '" +
            (*data / facts[0]).string() +
            "'\n[time]\nend = 12\nstep = 0.005\n[[probe]]\nname = 'p'\npoint = "
            "[0]\n[[boundary]]\nside = 'u0'\nfix = 'all'\n");
    REQUIRE_MESSAGE(run.code == 0, run.log);
    const Json& peak = run.report["probes"]["p"]["absolute_acceleration"];
    CHECK(peak["peak"][0] == near(std::stod(facts[6]) * (facts[3] == "g" ? 9.80665 : 0.01), 1e-9));
    CHECK(peak["peak_time"][0] == near(std::stod(facts[5]), 1e-9));
  }
}

TEST_CASE("sides are chosen alike by patch and by place and by the file's numbers") {
  const Workspace space;
  space.write("l.txt", l_file);
  const Outcome numbered = space.execute("static", l_case);
  REQUIRE_MESSAGE(numbered.code == 0, numbered.log);
  CHECK(numbered.report["mass"] == near(7.0, 1e-12));
  CHECK(numbered.report["dofs"] == 2 * (3 * 16 - 2 * 4));
  CHECK(numbered.report["reactions"]["foot"]["final"][1] == near(3.0, 1e-9));
  for (const char* choice :
       {"where = 'y < 1e-9'",
        "side = 'v0'\npatch = 0\nfix = 'all'\n[[boundary]]\nside = 'u0'\npatch = 1"}) {
    const Outcome other = space.execute("static", changed(l_case, "boundary = 1", choice));
    CHECK(other.report["strain_energy"] == near(numbered.report["strain_energy"], 1e-10));
  }
  // "all" and `where` pass over interfaces.
  CHECK(
      space.execute("check", changed(l_case, "boundary = 1", "side = 'all'")).report["free_dofs"] ==
      2 * (3 * 4 + 2 * 2));
  check_contains(space
                     .execute("check", changed(l_case, "boundary = 1",
                                               "where = 'abs(x - 1) < 1e-9 && y < 1.1'"))
                     .log,
                 "no whole outer side");

  const Json sides = invoke({"check", space.path("l.txt").string()}).report["sides"];
  CHECK(sides.size() == 12);
  CHECK(
      sides[1] ==
      Json::parse(
          R"({"patch": 0, "side": "u1", "kind": "joined", "from": [1, 0], "to": [1, 1], "other_patch": 1, "other_side": "v1"})"));
  CHECK(
      sides[11] ==
      Json::parse(
          R"({"patch": 2, "side": "v1", "kind": "outer", "from": [0, 2], "to": [1, 2], "boundary": [2]})"));
}

TEST_CASE("faults in a model of several patches name their key and cause") {
  const Workspace space;
  space.write("l.txt", l_file);
  const std::vector<std::array<std::string, 3>> faults{
      {"boundary = 1", "side = 'u0'", "boundary[0].side: each of the 3 patches"},
      {"boundary = 1", "boundary = 3", "no boundary 3; it has 1, 2"},
      {"patches = [2]", "patches = [3]", "material[1].patches: must be from 0 to 2"},
      {"patches = [2]", "", "only one material may leave out"},
      {"density = 1", "patches = 0\ndensity = 1", "patch 1 has none"},
      {"density = 1", "patches = [0, 1, 2]\ndensity = 1", "patch 2 has a material already"},
      {"young = 20", "young = -1", "case.toml:12: material[1].young"},
      {"young = 20", "young = 1\nmodel = 'neo-hookean'\nplane = 'stress'", "no plane stress"},
      {"fix = \"all\"", "displacement = [1]", "expected 2 components"},
      {"fix = \"all\"", "displacement = ['free', 'free']", "leaves every component free"},
      {"fix = \"all\"", "displacement = ['log(x - 5)', 0]", "must be finite"},
      {"fix = \"all\"", "fix = 'all'\nabsorbing = true", "cannot go with"},
      {"fix = \"all\"", "fix = 'x'\n[[boundary]]\nboundary = 1\ndisplacement = [1, 0]", "held by"},
      {"fix = \"all\"", "fix = 'x'\n[[boundary]]\npatch = 0\nside = 'u1'\nabsorbing = true",
       "no outer side"},
      {"[time]", "[[probe]]\nname = 'p'\nparameter = [0, 0]\n[time]", "needs `patch`"},
      {"subdivisions = 2", "subdivisions = [2, 3]", "geometry.subdivisions: side u1 of patch 0"}};
  for (const auto& [old, with, expected] : faults) {
    const Outcome outcome = space.execute("run", changed(l_case, old, with));
    CHECK(outcome.code == 2);
    check_contains(outcome.log, expected);
  }
  space.write("l.txt", changed(l_file, "0 1 0 1\n1 1 2 2", "0.5 1.5 0.5 1.5\n1 1 2 2"));
  check_contains(space.execute("run", l_case).log, "side v1 of patch 0 touches side v0 of patch 2");
}

TEST_CASE("ground motion in several directions gives relative and absolute outputs") {
  const Workspace space;
  const Outcome run = space.execute("run", cube_case + R"case([[ground_motion]]
acceleration = "2"
direction = "x"
[[ground_motion]]
acceleration = "cos(3*t)"
direction = "z"
[[probe]]
name = "foot"
point = [0.5, 0.5, 0]
[[probe]]
name = "top"
point = [0.5, 0.5, 1]
[output]
fields_every = 1
)case");
  REQUIRE(run.code == 0);
  check_contains(run.report["frame"], "relative to the ground");
  const Json& foot = run.report["probes"]["foot"];
  CHECK(foot["final"][0] == 0.0);
  CHECK(foot["absolute"]["final"][0] == near(1.0, 1e-12));
  CHECK(foot["absolute"]["final"][2] == near((1 - std::cos(3.0)) / 9, 1e-4));
  const Json& top = run.report["probes"]["top"];
  CHECK(top["absolute"]["final"][0] == near(top["final"][0].get<double>() + 1, 1e-12));
  check_contains(read_file(space.path("out/probes.csv")), "top.az,foot.ux_absolute");
  check_contains(read_file(space.path("out/fields/fields_0001.vts")), "displacement_absolute");
}

TEST_CASE("a support follows a record and stays where it ends") {
  const Workspace space;
  space.write("pull.csv", "time,factor\n0,0\n1,1\n");
  const Outcome run =
      space.execute("run", changed(cube_case, "end = 1.0", "end = 40") + R"([[boundary]]
name = "=top"
side = "w1"
displacement = ["free", "free", 0.01]
time = { file = "pull.csv" }
[damping]
mass = 1
)");
  REQUIRE_MESSAGE(run.code == 0, run.log);
  const double force = run.report["reactions"]["=top"]["final"][2];
  CHECK(force > 0.01);  // a little stiffer than a free bar
  CHECK(force < 0.011);
  check_contains(read_file(space.path("out/reactions.csv")), "time,'=top.fx,'=top.fy,'=top.fz\n");
  CHECK(read_rows(space.path("out/reactions.csv")).back()[3] == force);
}

}  // namespace dualdyn::test
