#include <fmt/core.h>

#include "cases/trial.hpp"

namespace dualdyn::test {
namespace {

/// A beam of length 1 with ρ = 1 and E = 12, so that √(E I / ρ A) is its thickness.
std::string thin_strip(double thickness) {
  return fmt::format(
      "[geometry]\nbox = [1, {}]\ndegree = 4\nsubdivisions = [64, 1]\n"
      "[material]\ndensity = 1\nyoung = 12\npoisson = 0\n",
      thickness);
}

const std::string clamped_end = "boundary={name='wall', side='u0', fix='all'}";

}  // namespace

TEST_CASE("a thin cantilever has the frequencies of a beam with every symmetric mass") {
  const Trial trial;
  for (const double thickness : {1e-3, 1e-4}) {
    for (const std::string scheme :
         {"scheme.mass=dual", "scheme.mass=consistent", "scheme.preset=high-order"}) {
      INFO(thickness, " ", scheme);
      const Json found = trial.result("modes", thin_strip(thickness), {clamped_end, scheme});
      int mode = 0;
      for (const double root : {1.8751041, 4.6940911, 7.8547574, 10.995541})
        CHECK(found["omega"][mode++].get<double>() == near(root * root * thickness, 2e-4));
      CHECK(found["frequency"][0].get<double>() ==
            near(found["omega"][0].get<double>() / (2 * pi), 1e-14));
      CHECK(warnings_in(found).empty());
    }
  }
}

TEST_CASE("a thin free strip of two patches has three rigid modes and then those of a beam") {
  const Json found =
      Trial().result("modes", thin_strip(1e-3), {"geometry.box=[[0, 0.4, 1], 1e-3]"});
  for (int mode = 0; mode < 3; ++mode) CHECK(found["omega"][mode] == 0.0);
  CHECK(found["omega"][3].get<double>() == near(4.7300407 * 4.7300407 * 1e-3, 1e-4));
  CHECK(found["omega"][4].get<double>() == near(7.8532046 * 7.8532046 * 1e-3, 1e-4));
}

TEST_CASE("a thin cantilever bends as a beam or says that round-off prevents it") {
  const Trial trial;
  for (const double thickness : {1e-2, 1e-3, 1e-4, 1e-5, 1e-6, 1e-8}) {
    INFO(thickness);
    const Outcome found = trial.execute(
        "static", thin_strip(thickness),
        as_options({clamped_end, fmt::format("load={{body=[0, {}]}}", thickness * thickness),
                    "probe={name='tip', parameter=[1, 0.5]}"}));
    if (found.code == 3 || contains(found.log, "round-off")) {
      CHECK(thickness < 1e-4);
      check_contains(found.log, "slender");
      continue;
    }
    REQUIRE_MESSAGE(found.code == 0, found.log);
    CHECK(final_displacement(found.report, "tip", 1) == near(1.0 / 8, 2e-4));
  }
}

TEST_CASE("a body that can move rigidly has no static solution") {
  const Trial trial;
  const std::string roller = "boundary={side='u0', fix=['x']}";
  check_contains(trial.refusal("static", thin_strip(0.1), {roller}), "it can slide along y; fix");
  check_contains(trial.refusal("static", thin_strip(0.1), {"boundary=[]"}),
                 "slide along x, y, and turn");
  check_contains(trial.refusal("check", thin_strip(0.1), {roller, "initial.static=true"}),
                 "initial.static: the supports leave");
}

TEST_CASE("a nonlinear cantilever starts on the elastica") {
  // For P L² / E I = 1 the tip moves by -0.05643 L and 0.30172 L, by Euler's elastica.
  const Json run =
      Trial().result("run", thin_strip(0.02),
                     {clamped_end, "material.model=neo-hookean",
                      "load={side='u1', traction=[0, 4e-4]}", "initial.static=true", "time.steps=3",
                      "geometry.subdivisions=[16, 1]", "probe={name='tip', parameter=[1, 0.5]}"});
  CHECK(final_displacement(run, "tip", 0) == near(-0.05643, 2e-3));
  CHECK(final_displacement(run, "tip", 1) == near(0.30172, 2e-3));
}

}  // namespace dualdyn::test
