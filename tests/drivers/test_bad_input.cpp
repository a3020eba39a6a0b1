#include "support/cases.hpp"
#include "support/checks.hpp"

namespace dualdyn::test {
namespace {

void check_refused(const Workspace& space, const std::string& text, const std::string& expected,
                   const std::vector<std::string>& options = {}) {
  const Outcome outcome = space.execute("run", text, options);
  CHECK(outcome.code == 2);
  CHECK(outcome.report["status"] == "failed");
  check_contains(outcome.log, expected);
  CHECK_FALSE(std::filesystem::exists(space.path("out")));
}

}  // namespace

TEST_CASE("a faulty case ends with code 2 and names its line and key") {
  const Workspace space;
  const auto edit = [&](const char* old, const char* with, const char* expected) {
    check_refused(space, changed(cube_case, old, with), expected);
  };
  edit("poisson", "poison", "case.toml:9: material.poison: unknown key; did you mean \"poisson\"?");
  edit("[time]", "[times]", "case.toml:13: times: unknown key; did you mean \"time\"?");
  edit("0.3", "0.5", "case.toml:9: material.poisson: must be above -1 and below 0.5");
  edit("0.3", "'0.3 + x/4'",
       "case.toml:9: material.poisson: must be above -1 and below 0.5, but is 0.5");
  edit("0.3", "0,3", "case.toml:9: not valid TOML");
  edit("density = 1.0", "density = nan", "case.toml:7: material.density: expected a finite number");
  edit("density = 1.0", "density = 'x - 0.5'", "case.toml:7: material.density: must be positive");
  edit("young = 1.0", "", "case.toml:5: material.young: is missing");
  edit("young", "modulus", "case.toml:8: material.modulus: goes with model = \"wave\"");
  edit("degree = 2", "degree = 9", "case.toml:3: geometry.degree: must be from 1 to 8");
  edit("degree = 2", "degree = 2.5", "case.toml:3: geometry.degree: expected a whole number");
  edit("subdivisions = 2", "subdivisions = [2, 2]",
       "case.toml:4: geometry.subdivisions: expected one number");
  edit("1.0, 1.0]", "0.0, 1.0]", "case.toml:2: geometry.box: the lengths");
  edit("w0", "w2", "case.toml:11: boundary[0].side: unknown value");
  edit("side = \"w0\"", "where = 'z < -1'",
       "case.toml:11: boundary[0].where: holds on no whole outer side");
  edit("end = 1.0", "", "case.toml:13: time: a run needs");
  const auto append = [&](const char* text, const char* expected) {
    check_refused(space, cube_case + text, expected);
  };
  append("step = 0.5", "case.toml:15: time.step: 0.5 is above the critical step");
  append("steps = 5", "case.toml:15: time.steps: cannot go with `end`");
  append("[[probe]]\nname = 'a'\npoint = [0.5, 0.5, 1.1]",
         "case.toml:17: probe[0].point: (0.5, 0.5, 1.1) is outside the body");
  append("[[probe]]\nname = 'a'\nparameter = [0, 2, 0]",
         "case.toml:17: probe[0].parameter: (0, 2, 0) is outside");
  append("[[load]]\nbody = [1, 2]", "case.toml:16: load[0].body: expected 3 components, found 2");
  append("[[boundary]]\nside = 'w1'\ndisplacement = [0, 0, 'sin(x - t)']",
         "case.toml:17: boundary[1].displacement: \"sin(x - t)\" mixes t");
  append("[[load]]\nbody = [0, 0, 'sqrt(x - 2)']", "case.toml:16: load[0].body: must be finite");
  append("[[load]]\npressure = 1", "case.toml:15: load[0]: needs one of: side, where");
  append("[exact]\ndisplacement = [0, 0, 'sqrt(-x)']",
         "case.toml:16: exact.displacement: is not finite");
  append("[[load]]\nbody = [0, 0, 1]\ntime = '1/t'",
         "case.toml:15: load[0]: its time factor is not finite");
  check_contains(invoke({"rnu", "case.toml"}).log, "did you mean \"run\"");
  append("[damping]\nmass = -1", "case.toml:16: damping.mass: must be zero or positive");
  append("[scheme]\npreset = 'high'", "case.toml:16: scheme.preset: unknown value");
  append("[scheme]\nend_masses = true", "case.toml:16: scheme.end_masses: needs mass");
  append("[scheme]\npreset = 'high-order'\ncorrections = 2", "case.toml:17: scheme.corrections");
  append("[scheme]\nreproduction = 3",
         "case.toml:16: scheme.reproduction: must be 0 to the degree");
  append("[ground_motion]\nfile = 'no.AT2'\ndirection = 'x'",
         "case.toml:16: ground_motion.file: cannot read");
  append("# caf\xE9", "case.toml:15: this is not UTF-8");
  check_refused(space, "version = 2\n" + cube_case, "case.toml:1: version:");
  check_refused(space, cube_case, "--set time.ends=2: time.ends: unknown key",
                {"--set", "time.ends=2"});
  check_refused(space, cube_case, "--threads", {"--threads", "0"});
}

TEST_CASE("a faulty geometry ends with code 2 and names its line") {
  const Workspace space;
  const std::string text =
      "[geometry]\nfile = 'g.txt'\n[material]\nmodel = 'wave'\ndensity = 1\nmodulus = "
      "1\n[time]\nend = 1";
  const auto edit = [&](const char* old, const char* with, const char* expected) {
    space.write("g.txt", changed(square_file, old, with));
    check_refused(space, text, expected);
  };
  edit("0 0.5 1 0 0.5 1", "0 0.5 1 0 0.5",
       "g.txt:8: expected 6 control points in the row of x coordinates, found 5");
  edit("3 2", "4 2", "g.txt:6: expected 7 knots");
  edit("0 0 1 1\n", "0 1 0 1\n", "g.txt:7: knots must not decrease");
  edit("0 0 0 1 1 1", "0 0 0 0 1 1", "g.txt:6: the end knot 0 is repeated 4 times");
  edit("1 1 1 1 1 1", "1 1 -1 1 1 1", "g.txt:10: weight 3 is -1");
  edit("1 1 1 1 1 1\n", "", "g.txt:9: expected 6 weights");
  edit("0 0.5 1 0 0.5 1", "0 0.5 1 1 0.5 0", "g.txt: det J changes sign");
  edit("0.5", "0,5", "decimal points");
}

TEST_CASE("a model too large for memory is refused at once with code 4") {
  const Workspace space;
  for (const char* size : {"5000", "1e15"}) {
    const Outcome outcome =
        space.execute("run", cube_case, {"--set", std::string("geometry.subdivisions=") + size});
    CHECK(outcome.code == 4);
    check_contains(outcome.log, "geometry.subdivisions: the model needs about");
  }
}

TEST_CASE("a folder that cannot be written ends with code 4") {
  const Workspace space;
  space.write("out", "a file in the way");
  const Outcome outcome = space.execute("run", cube_case);
  CHECK(outcome.code == 4);
  check_contains(outcome.log, "cannot write");
}

TEST_CASE("results that overflow end with code 3 and keep the output so far") {
  for (const char* factor : {"exp(2000*t^2)", "sqrt(0.5 - t)"}) {
    const Workspace space;
    const Outcome outcome = space.execute(
        "run",
        cube_case +
            "step = 0.01\n[[probe]]\nname = 'p'\npoint = [1, 1, 1]\n[output]\nfields_every = 0.1\n"
            "[[load]]\nbody = [1, 0, 0]\ntime = '" +
            factor + "'");
    CHECK(outcome.code == 3);
    check_contains(outcome.log, "not finite at t = 0.5");
    CHECK(Json::parse(read_file(space.path("out/summary.json")))["status"] == "failed");
    CHECK(read_rows(space.path("out/probes.csv")).size() >= 50);
    CHECK(read_rows(space.path("out/energy.csv")).size() >= 5);
    check_contains(read_file(space.path("out/fields.pvd")), "fields_0004.vts");
  }
}

}  // namespace dualdyn::test
