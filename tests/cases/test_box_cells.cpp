#include "cases/trial.hpp"

namespace dualdyn::test {
namespace {

/// Two layers under a unit pressure.
const std::string layered_ground = R"([geometry]
box = [[-1, 0.25, 1], [0, 2, 3]]
degree = 2
element_size = 0.5
[[material]]
where = "y < 2"
density = 1
young = 10
poisson = 0
[[material]]
density = 1
young = 1
poisson = 0
[[boundary]]
name = "base"
side = "v0"
fix = "all"
[[load]]
side = "v1"
pressure = 1
[[probe]]
name = "top"
point = [0.5, 3]
)";

}  // namespace

TEST_CASE("a box that is cut into layers is exact") {
  const Json found = Trial().result("static", layered_ground);
  CHECK(warnings_in(found).empty());
  CHECK(found["patches"] == 4);
  // 3 and 2 elements along x, and 4 and 2 along y. Each cut adds a function.
  CHECK(found["dofs"] == 2 * (5 + 3) * (6 + 3));
  CHECK(final_displacement(found, "top", 1) == near(-1.2, 1e-10));
  CHECK(final_reaction(found, "base", 1) == near(2.0, 1e-10));
}

TEST_CASE("a cut lets a support hold a part of a side") {
  const Trial trial;
  const Json found = trial.result(
      "static", changed(layered_ground, "side = \"v0\"", "where = 'y < 1e-9 && x < 0.251'"),
      {"probe=[{name='held', point=[0, 0]}, {name='free', point=[1, 0]}]"});
  CHECK(final_displacement(found, "held", 1) == 0.0);
  CHECK(final_displacement(found, "free", 1) < -0.1);
}

TEST_CASE("an element size keeps joined curved patches conforming") {
  const Trial trial;
  trial.write("ring.txt", sector_file({0, 30, 120}, 2));
  const Json found = trial.result("check",
                                  "[geometry]\nfile = 'ring.txt'\ndegree = 2\nelement_size = 0.4\n"
                                  "[material]\nmodel = 'wave'\ndensity = 1\nmodulus = 1\n");
  // The outer arcs are 1.05 and 3.14 long, and the longer one is 5 % faster in its middle.
  CHECK(found["dofs"] == (3 + 2) * (3 + 9 + 3));
}

TEST_CASE("faulty cuts and materials are refused and a jump inside a patch is warned of") {
  const Trial trial;
  const auto check_refused = [&](const std::string& setting, const std::string& cause) {
    check_contains(trial.refusal("check", layered_ground, {setting}), cause);
  };
  check_refused("geometry.box=[[0, 2, 1], 3]", "along x must rise");
  check_refused("geometry.subdivisions=2", "cannot go with");
  check_refused("geometry.element_size=1e-12", "check the units");
  check_refused("material[0].where=y < 1.9", "only a part of patch 0");
  check_refused("material[0].where=y > 5", "holds in no patch");
  const auto warnings = [&](const std::string& young) {
    return warnings_in(trial.result("check", layered_ground, {"material[1].young=" + young}));
  };
  check_contains(warnings("hypot(x, y - 2.5) < 0.01 ? 9 : 1"),
                 "material[1].young jumps inside patch 2");
  CHECK(warnings("x < 0.25 ? 9 : 1").empty());
  CHECK(warnings("1 + abs(x)").empty());
}

TEST_CASE("the static solution of joined patches does not hang on round-off") {
  const Trial trial;
  for (int load = 1; load <= 12; ++load) {
    const Json found =
        trial.result("static", layered_ground,
                     {"geometry.box=[[0, 1, 2], [0, 2, 3]]", "geometry.degree=3",
                      "load={side='v1', traction=[" + std::to_string(load) + ", 0]}"});
    CHECK(final_reaction(found, "base") == near(-2.0 * load, 1e-9));
    CHECK(found["solver_error"] < 1e-7);
  }
}

}  // namespace dualdyn::test
