#include "drivers/reader_checks.hpp"

namespace dualdyn::test {
namespace {

std::string warnings_of(const std::string& text, const std::vector<std::string>& options = {}) {
  const Outcome outcome = Workspace().execute("run", text, options);
  REQUIRE_MESSAGE(outcome.code == 0, outcome.log);
  return outcome.report.value("warnings", Json::array()).dump();
}

}  // namespace

TEST_CASE("a case that is unlikely to be meant gets a warning with its cause") {
  const std::string shaken_cube =
      cube_case + "[ground_motion]\ndirection = \"x\"\nacceleration = \"t\"\n";
  CHECK(warnings_of(shaken_cube) == "[]");
  check_contains(warnings_of(cube_case), "nothing moves");
  check_contains(warnings_of(shaken_cube, {"--set", "boundary=[]"}), "no support to act through");
  for (const std::string table : {"[[5, 1], [6, 1]]", "[[-2, 1], [-1, 1]]"}) {
    check_contains(warnings_of(shaken_cube, {"--set", "ground_motion.acceleration=" + table}),
                   "outside the run");
  }
  const auto with_where = [&](const std::string& where) {
    return warnings_of(changed(shaken_cube, "side = \"w0\"", "where = \"" + where + "\""));
  };
  CHECK(with_where("z < 1e-6") == "[]");
  check_contains(with_where("z < 1e-6 || (x < 1e-6 && z < 0.5)"), "only a part of side u0");
  check_contains(with_where("z < 1e-6 || (x < 1e-6 && z < 0.02)"), "only a part of side u0");
}

TEST_CASE("loads that do nothing or too much are warned of") {
  const auto with_load = [](const std::string& load, const std::string& young = "1") {
    return warnings_of(cube_case, {"--set", "load=" + load, "--set", "material.young=" + young,
                                   "--set", "material.density=" + young});
  };
  check_contains(with_load("{side='w0', pressure=1}"), "acts only where supports hold");
  check_contains(with_load("{side='w1', pressure=1, time='t > 2'}"), "nothing has moved");
  check_contains(with_load("{side='w1', pressure=1e6}", "2e5"), "the mean strain reaches");
  CHECK(with_load("{side='w1', pressure=100}", "2e5") == "[]");
  check_contains(warnings_of(cube_case + "[scheme]\nkernel = 'tile'\nprecision = 'single'\n",
                             {"--set", "material.young=1e-20"}),
                 "too small for the range of single");
  check_contains(warnings_of(changed(cube_case, "degree = 2\n", "")), "locks in shear");
  CHECK_FALSE(contains(warnings_of(changed(cube_case, "degree = 2", "degree = 1")), "locks"));
  check_contains(warnings_of(cube_case, {"--set", "exact.displacement=[0, 0, 'sqrt(0.9 - x)']"}),
                 "there is no l2_error");
}

TEST_CASE("a probe just outside is taken to the side and one further out has its distance") {
  const auto check_with_probe = [](const std::string& height) {
    return Workspace().execute("check", cube_case,
                               {"--set", "probe={name='p', point=[0.5, 0.5, " + height + "]}"});
  };
  CHECK(check_with_probe("1.000001").code == 0);
  check_contains(check_with_probe("1.02").log, "outside the body, by 0.02 from (0.5, 0.5, 1)");
}

TEST_CASE("a refusal names the true cause") {
  const Workspace space;
  const auto refusal = [&](const std::string& text, const std::vector<std::string>& options = {}) {
    const Outcome outcome = space.execute("run", text, options);
    CHECK(outcome.code == 2);
    return outcome.log;
  };
  check_contains(refusal(square_file), "is a geometry");
  check_contains(refusal(changed(cube_case, "elastic", "viscous")), "\"viscous\"; choose from");
  check_contains(
      refusal(cube_case, {"--set", "boundary.name=foot", "--set", "time.integrator=cdm4"}),
      "a `fix` with a `name`");
  for (const std::string part : {"a.", "\"a\" . "}) {
    const std::string key = repeated(part, 50000) + "a";
    for (const std::string& line : {key + " = 1\n", "[" + key + "]\n", "b = {" + key + " = 1}\n"})
      check_contains(refusal(line), "limit of 64 parts");
  }
  check_contains(refusal(cube_case, {"--set", repeated("a.", 50000) + "a=1"}), "limit of 64 parts");
  CHECK(space
            .execute("run",
                     "# " + repeated(".", 99) + "\n" +
                         changed(cube_case, "end = 1.0", "end = '" + repeated("0.01+", 99) + "0'"))
            .code == 0);
}

}  // namespace dualdyn::test
