// What is refused, and what brings a warning.
#include "cases/trial.hpp"

namespace dualdyn::test {
namespace {

const std::string plate_and_wall = R"toml([geometry]
box = [1, 1]
degree = 2
subdivisions = 4
[material]
model = "plastic"
density = 1
young = 1
poisson = 0.3
yield_stress = 1e-3
[[contact]]
name = "wall"
plane = { point = [0, 0], normal = [0, 1] }
[initial]
velocity = [0, -0.01]
[time]
steps = 5
)toml";

const std::string plain_elastic = "material={density=1, young=1, poisson=0.3}";

}  // namespace

TEST_CASE("a plasticity or a contact that makes no sense is refused with its cause") {
  const std::vector<std::pair<Settings, std::string>> faults{
      {{"material.yield_stress=0"}, "yield_stress: must be positive"},
      {{"material.yield_stress=400"}, "check the units"},
      {{"material.yield_stress=[[0.002, 1e-3]]"}, "the first must have the strain 0"},
      {{"material.yield_stress=[[0, 1e-3], [0, 2e-3]]"}, "must rise"},
      {{"material.yield_stress=[[0, 1e-3], [1e-6, 1e-4]]"}, "falls faster"},
      {{"material.yield_stress=[[0, 1e-3, 1]]"}, "row 1 has 3 numbers"},
      {{"material.yield_stress=[[0, 1e-3]]", "material.hardening=1"}, "cannot go with a table"},
      {{"material.hardening=-1"}, "hardening: must be zero or positive"},
      {{"material.young=1 + x"}, "young: cannot vary"},
      {{"material.plane=stress"}, "no plane stress"},
      {{"material.model=elastic"}, "goes with model = \"plastic\""},
      {{"material.johnson_cook={b=1, n=1, c=0, m=1}"}, "reference_temperature"},
      {{plain_elastic, "material.bulk_viscosity=true"}, "needs a plastic or a neo-Hookean"},
      {{"material.bulk_viscosity={linear=-1}"}, "bulk_viscosity.linear"},
      {{plain_elastic, "material.plane=stress", "material.selective_integration=true"},
       "does not lock"},
      {{"contact.plane.normal=[0, 0]"}, "normal: must not be zero"},
      {{"contact.plane.normal=[0, -1]"}, "normal points towards the body"},
      {{"contact={sphere={center=[0.5, 0.5], radius=3}}"}, "needs `hollow`"},
      {{"contact.sphere={center=[0, 0], radius=1}"}, "plane"},
      {{"boundary={side='v1', fix='all'}", "initial={static=true}", "load={gravity=[0, -1]}",
        plain_elastic},
       "initial.static leaves out contact"},
      {{"contact.friction=-0.1"}, "friction: must be zero or positive"},
      {{"contact.displacement=['x', 0]"}, "may depend only on t"},
      {{"boundary={name='wall', side='u0', fix='x'}"}, "has the same name"},
      {{"scheme.mass=dual-row-sum"}, "cannot go with contact"},
      {{plain_elastic, "scheme.preset=high-order"}, "only cdm has contact"},
      {{plain_elastic, "time.integrator=rk4"}, "only cdm has contact"}};
  for (const auto& [settings, cause] : faults)
    check_contains(Trial().refusal("run", plate_and_wall, settings), cause);
  check_contains(Trial().refusal("static", plate_and_wall, {plain_elastic}),
                 "the static solution has none");
}

TEST_CASE("a plane's normal may have any length") {
  const auto force = [](const char* normal) {
    return final_reaction(Trial().result("run", plate_and_wall, {normal}), "wall", 1);
  };
  const double expected = force("contact.plane.normal=[0, 1]");
  REQUIRE(expected > 0.0);
  CHECK(force("contact.plane.normal=[0, 1e200]") == expected);
  CHECK(force("contact.plane.normal=[0, 1e-200]") == expected);
}

TEST_CASE("the yield stress does not change the highest frequency, and may vanish on a probe") {
  const auto frequency = [](const std::string& yield) {
    const Settings settings{"material.yield_stress=" + yield, "probe={name='p', point=[0, 1]}"};
    return Trial().result("run", plate_and_wall, settings)["omega_max"].get<double>();
  };
  CHECK(frequency("1e-12") == near(frequency("0.1"), 1e-6));
  CHECK(frequency("1e-3*x") == near(frequency("0.1"), 1e-6));
}

TEST_CASE("an overlap, a soft penalty and a rubber that locks bring warnings") {
  const auto warnings = [](const Settings& settings, const char* command = "run") {
    return warnings_in(Trial().result(command, plate_and_wall, settings));
  };
  CHECK(warnings({}) == "");
  check_contains(warnings({"contact.plane.point=[0, 0.001]"}), "begins inside the obstacle");
  check_contains(warnings({"contact.stiffness_factor=1e-3", "time.steps=300"}),
                 "has entered an obstacle");
  check_contains(warnings({"material={model='neo-hookean', density=1, young=1, poisson=0.499}",
                           "geometry.degree=3"},
                          "check"),
                 "selective_integration = true");
  check_contains(warnings({"material={model='elastic', density=1, young=1, poisson=0.499}",
                           "geometry.degree=3"},
                          "check"),
                 "selective_integration = true");
  // Only the size along the side counts.
  const std::string ball = "contact={sphere={center=[0.5, -0.1], radius=0.05}}";
  check_contains(warnings({ball, "geometry.subdivisions=[5, 40]"}, "check"), "can pass between");
  CHECK(warnings({ball, "geometry.subdivisions=[40, 2]"}, "check") == "");
  const Settings spinning{"contact.plane.point=[0, -1]", "time={end=50}",
                          "initial.velocity=['0.01*(y - 0.5)', '0.01*(0.5 - x)']"};
  check_contains(warnings(with(spinning, {plain_elastic})), "has turned by 0.5 radians");
  CHECK(warnings(spinning) == "");
  check_contains(warnings({"material.yield_stress=x < 0.4 ? 1e-3 : 2e-3"}), "yield_stress jumps");
  const std::string left =
      warnings({"initial.velocity=[0, 0]", "contact.plane={point=[0, 1], normal=[0, -1]}",
                "geometry.subdivisions=7", "contact.displacement=[0, 't*t']"});
  CHECK_FALSE(contains(left, "energy"));
  check_contains(warnings({}, "modes"), "leaves out contact");
}

}  // namespace dualdyn::test
