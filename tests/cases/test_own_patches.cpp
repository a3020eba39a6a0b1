#include <random>

#include "cases/trial.hpp"
#include "message.hpp"

namespace dualdyn::test {
namespace {

/// A trapezium in the plane y = 0, with the area 1.5 and its centroid at x = 16 / 9.
const std::string trapezium = R"([[geometry.patch]]
degree = 1
knots = [[0, 0, 1, 1], [0, 0, 1, 1]]
points = [[1, 0, 0], [3, 0, 0], [1, 0, 1], [2, 0, 1]]
[material]
density = 1
young = 1
poisson = 0.3
)";

}  // namespace

TEST_CASE("a revolved surface has the volume of Pappus for any angle") {
  const Trial trial;
  std::mt19937 random(1);
  for (int round = 0; round < 8; ++round) {
    const int angle = round < 2 ? 360 - 720 * round : static_cast<int>(random() % 340) + 10;
    const Json summary = trial.result(
        "check", trapezium,
        {message("geometry.revolve={axis=[0, 0, 2], point=[-1, 0, 5], angle=", angle, "}")});
    CHECK(summary["volume"].get<double>() ==
          near(1.5 * (1 + 16.0 / 9) * pi * std::abs(angle) / 180, 1e-9));
    CHECK(summary["interfaces"] == (round < 2 ? 1 : 0));
  }
}

TEST_CASE("a surface is extruded at a slant and a line is revolved and extruded") {
  const Trial trial;
  CHECK(trial.result("check", trapezium, {"geometry.extrude=[5, -2, 1]"})["volume"].get<double>() ==
        near(3, 1e-9));
  const Json pipe = trial.result(
      "static", trapezium,
      {"geometry={box=[[1, 1.5, 2]], revolve={axis='z'}, extrude=[0, 0, 1], degree=4}",
       "geometry.subdivisions=[3, 1, 1]", "material.poisson=0", "material.young=1000",
       "load={side='u0', pressure=1}", "boundary=[{side='w0', fix='z'}, {side='u1', fix='all'}]",
       "probe={name='p', point=[1, 0, 1]}"});
  CHECK(pipe["volume"].get<double>() == near(3 * pi, 1e-9));
  // Lamé's u = A (r - 4 / r), with the radial stress -1 at r = 1.
  CHECK(final_displacement(pipe, "p") == near(0.6e-3, 1e-4));
}

TEST_CASE("a wrong patch or sweep is refused with its cause") {
  const Trial trial;
  const auto refusal = [&](const Settings& settings) {
    return trial.refusal("check", trapezium, settings);
  };
  check_contains(refusal({"geometry.patch.weights=[1, 1, 0, 1]"}), "weights: expected 4 positive");
  check_contains(refusal({"geometry.patch.points=[[0, 0], [1, 0]]"}), "need 4 control points");
  check_contains(refusal({"geometry.patch.knots=[0, 1, 2, 3, 4, 5]"}), "geometry.patch[0].knots");
  check_contains(refusal({"geometry.patch.knots=[0, 0, 1, 2, 3, 3]"}),
                 "give `extrude` or `revolve`");
  check_contains(refusal({"geometry.extrude=[0, 0, 0]"}), "must not be zero");
  check_contains(refusal({"geometry.extrude=[1, 0, 0]"}), "has no volume");
  check_contains(refusal({"geometry.revolve={axis='z', point=[2, 0, 0]}"}), "folds");
  check_contains(refusal({"geometry.revolve={axis='z', angle=400}"}), "-360 to 360");
  check_contains(refusal({"geometry.revolve={axis='z'}", "geometry.extrude=[0, 0, 1]"}),
                 "is a solid");
  check_contains(
      warnings_in(trial.result("check", trapezium, {"geometry.revolve={axis='z', angle='pi'}"})),
      "looks like radians");
}

}  // namespace dualdyn::test
