#include <random>

#include <fmt/core.h>

#include "cases/trial.hpp"

namespace dualdyn::test {
namespace {

/// Needs a geometry. The base carries all that the loads add up to.
std::string body_on_base(const std::string& geometry, const std::string& side) {
  return fmt::format(
      "[geometry]\n{}\ndegree = 2\n[material]\ndensity = 2\nyoung = 1\npoisson = 0.2\n"
      "[[boundary]]\nname = 'base'\nside = '{}'\nfix = 'all'\n",
      geometry, side);
}

}  // namespace

TEST_CASE("a load on a random strip has its total on any mesh") {
  std::mt19937 random(2);
  std::uniform_real_distribution<double> uniform(0.0, 1.0);
  const Trial trial;
  for (int sample = 0; sample < 8; ++sample) {
    const double middle = 0.5 + uniform(random);
    const double width = 0.05 * std::pow(1e-3, uniform(random));
    const Settings mesh{fmt::format("geometry.subdivisions=[{}, 2]", 1 + random() % 12),
                        sample % 2 == 0 ? "scheme.preset=default" : "scheme.preset=high-order",
                        fmt::format("geometry.degree={}", 2 + random() % 5)};
    for (const std::string& shape :
         {fmt::format("abs(x - {}) < {} ? {} : 0", middle, width, 0.5 / width),
          fmt::format("max(0, 1 - abs(x - {0}) / {1}) / {1}", middle, width),
          fmt::format("gauss(x - {}, {})", middle, width)}) {
      for (const std::string& load : {fmt::format("load={{side='v1', pressure='{}'}}", shape),
                                      fmt::format("load={{body=[0, '-({})']}}", shape)}) {
        Settings settings = mesh;
        settings.push_back(load);
        INFO(load, " ", mesh[0], " ", mesh[1], " ", mesh[2]);
        const Json found = trial.result("static", body_on_base("box = [2, 1]", "v0"), settings);
        CHECK(final_reaction(found, "base", 1) == near(1.0, 3e-6));
      }
    }
  }
}

TEST_CASE("loads on a disc and a ball and a curved strip have their totals") {
  const Trial trial;
  const std::string cube = body_on_base("box = [1, 1, 1]\nsubdivisions = 3", "w0");
  const auto total = [&](const std::string& text, const std::string& load, int component) {
    return final_reaction(trial.result("static", text, {"load=" + load}), "base", component);
  };
  CHECK(total(cube, "{side='w1', pressure='hypot(x - 0.3, y - 0.6) < 0.05'}", 2) ==
        near(pi * 0.0025, 1e-5));
  CHECK(total(cube, "{gravity=[0, 0, '-((x - 0.3)^2 + (y - 0.6)^2 + (z - 0.5)^2 < 0.01)']}", 2) ==
        near(2 * 4 * pi / 3 * 1e-3, 1e-3));
  // A pressure adds up to the width of its shadow.
  trial.write("ring.txt", sector_file({0, 90}, 2));
  const std::string ring = body_on_base("file = 'ring.txt'\nsubdivisions = 3", "u0");
  CHECK(total(ring, "{side='u1', pressure='x > 0.7 && x < 0.75'}", 1) == near(0.05, 1e-7));
}

TEST_CASE("an initial velocity on a part of the body has its momentum") {
  const Trial trial;
  const std::string bar =
      "[geometry]\nbox = [1]\ndegree = 3\nsubdivisions = 5\n[material]\ndensity = 1\nyoung = 1\n"
      "[initial]\nvelocity = 'abs(x - 0.42) < 0.005'\n[damping]\nstiffness = 0.2\n"
      "[time]\nend = 20\n[[probe]]\nname = 'p'\npoint = [1]\n[output]\nprobe_steps = 1000\n";
  CHECK(final_displacement(trial.result("run", bar), "p") == near(20 * 0.01, 1e-6));
  for (const std::string peak : {"gauss(x - 0.513, 0.003)", "max(0, 100 - 1e4*abs(x - 0.513))"})
    CHECK(final_displacement(trial.result("run", bar, {"initial.velocity=" + peak}), "p") ==
          near(20, 1e-3));
}

TEST_CASE("a thin load along the diagonal of the elements has its total") {
  const Json found = Trial().result("static", body_on_base("box = [1, 1]\nsubdivisions = 8", "v0"),
                                    {"load={body=[0, '-(abs(x - y) < 1e-3)']}"});
  CHECK(final_reaction(found, "base", 1) == near(2e-3 - 1e-6, 3e-3));
}

TEST_CASE("a material or a support's displacement that is too narrow for the mesh is warned of") {
  const Trial trial;
  const std::string block = body_on_base("box = [1, 1]\nsubdivisions = 4", "v0");
  const auto warnings = [&](const std::string& setting) {
    return warnings_in(trial.result("check", block, {setting}));
  };
  check_contains(warnings("material.density=1 + gauss(x - 0.513, 0.001)"),
                 "the material changes too sharply for the element at (0.625");
  check_contains(warnings("material.young=1 - 0.99*exp(-((y - 0.3)/0.002)^2)"),
                 "the material changes too sharply");
  check_contains(
      warnings("boundary={name='die', side='v1', displacement=[0, 'exp(-((x - 0.4)/0.01)^2)']}"),
      "the displacement of die changes too sharply");
  for (const char* setting : {"material.young=1 + sqrt(y)", "material.density=2 + sin(9*x)",
                              "material.young=1 + 3*abs(x - 0.4)",
                              "boundary={side='v1', displacement=[0, 'max(0, x - 0.6)']}"})
    CHECK_MESSAGE(warnings(setting).empty(), std::string(setting));
}

TEST_CASE("a thin slanted load has its total or a warning" * slow) {
  const Trial trial;
  const auto under = [&](const char* shape) {
    return trial.result("static", body_on_base("box = [1, 1, 1]\nsubdivisions = 8", "u0"),
                        {fmt::format("load={{body=[0, 0, '{}']}}", shape)});
  };
  const Json wall = under("abs(x + y - 1) < 5e-3 ? -100 : 0");
  CHECK(final_reaction(wall, "base", 2) == near(0.995, 1e-2));
  CHECK(warnings_in(wall).empty());
  check_contains(warnings_in(under("abs(x + y - 1) < 1e-5 ? 5e4 : 0")), "is too thin");
  for (const char* command : {"check", "static"})
    check_contains(
        warnings_in(trial.result(
            command, body_on_base("box = [1, 1, 1]", "u0"),
            {"load={side='w1', pressure='abs(x - y - t) < 1e-4 ? 1 : 0'}", "time.end=0.5"})),
        "is too thin");
}

TEST_CASE("a named side of some cells of a box warns if it is inside for a part of them") {
  const auto warnings = [](const char* patches) {
    return warnings_in(
        Trial().result("static", body_on_base("box = [[0, 1, 2], [0, 1, 2]]", "v0"),
                       {fmt::format("load={{side='v1', patch={}, pressure=1}}", patches)}));
  };
  check_contains(warnings("[0, 2]"), "lies inside the box");
  CHECK(warnings("[2, 3]").empty());
}

}  // namespace dualdyn::test
