// Plasticity, selective integration and bulk viscosity against closed forms and published values.
#include <algorithm>
#include <numeric>

#include <fmt/core.h>

#include "cases/trial.hpp"
#include "quadrature.hpp"
#include "studies/impact_models.hpp"
#include "support/models.hpp"

namespace dualdyn::test {
namespace {

/// A cube in uniaxial stress. It is so light that it stays in equilibrium.
const std::string pulled_cube = R"toml([geometry]
box = [1, 1, 1]
degree = 2
[material]
model = "plastic"
density = 1e-4
young = 1000
poisson = 0.3
yield_stress = 1
[[boundary]]
side = ["u0", "v0", "w0"]
fix = "normal"
[[boundary]]
name = "grip"
side = "u1"
displacement = ["exp(0.2*t) - 1", "free", "free"]
[damping]
mass = 2000
[time]
end = 1
[output]
probe_steps = 50
[[probe]]
name = "p"
point = [1, 1, 0.3]
)toml";

const Settings as_bar{"geometry.box=[1]", "probe.point=[1]", "boundary[0].side=u0"};

/// The logarithmic strain goes to 0.2, back to 0.1, and on to 0.3.
const std::string cycle = "(0.2*t - 0.4*clamp(t - 1, 0, 0.5))";

double stress_at(const Trial& trial, const std::string& column, double time) {
  const std::vector<double> times = trial.column("probes.csv", "time");
  const std::vector<double> stresses = trial.column("probes.csv", column);
  const auto row =
      std::min<Index>(std::lower_bound(times.begin(), times.end(), time) - times.begin(),
                      static_cast<Index>(times.size()) - 1);
  const double share = (time - times[row - 1]) / (times[row] - times[row - 1]);
  return (1 - share) * stresses[row - 1] + share * stresses[row];
}

double final_of(const Json& summary, const char* quantity, const char* probe = "p") {
  return summary.at("probes").at(probe).at(quantity).at("final").at(0);
}

Json run_example(const Trial& trial, const std::string& name, const Settings& settings = {}) {
  std::vector<std::string> arguments = as_options(settings);
  arguments.insert(arguments.begin(),
                   {"run", DUALDYN_SOURCE_DIR "/drivers/examples/" + name + ".toml", "--output",
                    trial.path("out").string()});
  const Outcome outcome = invoke(arguments);
  REQUIRE_MESSAGE(outcome.code == 0, outcome.log);
  CHECK(warnings_in(outcome.report) == "");
  CHECK(outcome.report["energy_error"] < 0.002);
  return outcome.report;
}

}  // namespace

TEST_CASE("uniaxial loading, unloading and reloading follow the closed form" * slow) {
  // For E = 1000, a yield stress of 1 and H = 10: the stress after a strain from the yield surface.
  const auto onwards = [](double stress, double strain) { return stress + strain / (0.001 + 0.1); };
  const double first = onwards(1.0, 0.2 - 0.001);
  const double second = onwards(first, 0.1 - 2 * first / 1000);
  const double third = onwards(second, 0.2 - 2 * second / 1000);
  const std::string pull = "'exp(" + cycle + ") - 1'";
  for (const Settings& variant :
       {Settings{"material.hardening=10"},
        {"geometry.degree=3", "material.yield_stress=[[0, 1], [0.05, 1.5], [1, 11]]"},
        with(as_bar, {"material.hardening=10", "boundary[1].displacement=" + pull})}) {
    INFO(variant.front());
    const bool is_bar = variant.front() == as_bar.front();
    const std::string column = is_bar ? "p.stress" : "p.stress_xx";
    const Trial trial;
    const Json summary =
        trial.result("run", changed(pulled_cube, "\"exp(0.2*t) - 1\"", pull),
                     with({"material.density=1e-5", "damping.mass=1000", "time.end=2.5",
                           "output.probe_steps=20", "output.fields_every=5"},
                          variant));

    // The law holds for Kirchhoff's stress, which is J times the true one.
    const auto true_of = [&](double stress) {
      return stress * std::exp(is_bar ? 0.0 : -0.4e-3 * stress);
    };
    CHECK(stress_at(trial, column, 0.99) == near(true_of(onwards(first, -0.002)), 2e-3));
    CHECK(stress_at(trial, column, 1.01) == near(true_of(first - 2), 2e-2));
    CHECK(stress_at(trial, column, 1.49) == near(true_of(-onwards(second, -0.002)), 2e-3));
    CHECK(final_of(summary, "von_mises") == near(true_of(third), 2e-3));
    const double strain = (third - 1) / 10;
    CHECK(final_of(summary, "plastic_strain") == near(strain, 1e-3));
    CHECK(summary["plastic_work"].get<double>() == near(strain * (1 + third) / 2, 1e-3));
    CHECK(summary["energy_error"] < 1e-3);
    for (const double shown :
         vtk_array(read_file(trial.path("out/fields/fields_0001.vts")), "plastic_strain"))
      REQUIRE(shown == near(strain, 1e-3));
  }
}

TEST_CASE("Johnson and Cook's law hardens, feels the rate and softens with its own heat") {
  // With n = m = 1 the temperature follows d ln(1 - T*) = -0.9 r (1 + 2 ε) dε / (ρ c 10).
  const double rate = 1 + 0.05 * std::log(0.2 / 1e-3);
  const Json summary = Trial().result("run", pulled_cube,
                                      {"material.johnson_cook={b=2, n=1, c=0.05, m=1, "
                                       "reference_rate=1e-3, reference_temperature=20, "
                                       "melting_temperature=30, specific_heat=1e3}"});
  const double strain = final_of(summary, "plastic_strain");
  const double cool = std::exp(-0.9 * rate * (strain + strain * strain));
  CHECK(final_of(summary, "temperature") == near(30 - 10 * cool, 1e-4));
  CHECK(final_of(summary, "von_mises") == near((1 + 2 * strain) * rate * cool, 2e-3));
}

TEST_CASE("Johnson and Cook's law hardens within a static start") {
  const Settings settled{
      "material.johnson_cook={b=2, n=0.3, c=0.05, m=1, reference_rate=1e3, "
      "reference_temperature=20, "
      "melting_temperature=30, specific_heat=1e3, heat_share=0}",
      "initial.static=true", "time={steps=3}"};
  for (const char* kernel :
       {"scheme.kernel=auto", "scheme.kernel=team", "scheme.kernel=reference"}) {
    for (const Settings& shape : {Settings{"boundary[1].displacement=[0.05, 'free', 'free']"},
                                  with(as_bar, {"boundary[1].displacement=0.05"})}) {
      const Json summary = Trial().result("run", pulled_cube, with(with(settled, shape), {kernel}));
      const double strain = final_of(summary, "plastic_strain");
      const double stress = 1 + 2 * std::pow(strain, 0.3);
      CHECK(final_of(summary, "von_mises") == near(stress, 2e-3));
      CHECK(strain == near(std::log(1.05) - stress / 1000, 5e-3));
    }
  }
}

TEST_CASE("a smooth punch reaches Prandtl's load, and one that is fully integrated locks" * slow) {
  const auto load = [](const Settings& settings) {
    const Trial trial;
    trial.result("run", R"toml([geometry]
box = [[0, 1, 5], 3]
element_size = 0.25
[material]
model = "plastic"
density = 1
young = 1
poisson = 0.3
yield_stress = 1e-4
[[boundary]]
side = "u0"
fix = "x"
[[boundary]]
side = ["v0", "u1"]
fix = "all"
[[boundary]]
name = "punch"
side = "v1"
patch = 0
displacement = ["free", "-(t < 100 ? t^2/200 : t - 50)/95000"]
[time]
end = 1000
)toml",
                 settings);
    const std::vector<double> forces = trial.column("reactions.csv", "punch.fy");
    return -std::accumulate(forces.end() - 500, forces.end(), 0.0) / 500 /
           ((2 + pi) * 1e-4 / std::sqrt(3.0));
  };
  // Four elements lie under the punch, and its edge is singular.
  CHECK(load({"geometry.degree=1"}) == near(1.07, 0.07));
  CHECK(load({"geometry.degree=2"}) == near(1.04, 0.04));
  CHECK(load({"geometry.degree=3"}) == near(1.03, 0.03));
  CHECK(load({"geometry.degree=1", "material.selective_integration=false"}) > 1.4);
}

TEST_CASE("nearly incompressible rubber does not lock with selective integration" * slow) {
  const auto sag = [](const Settings& settings, const char* command = "run") {
    return final_displacement(Trial().result(command, R"toml([geometry]
box = [4, 1]
subdivisions = [16, 4]
[material]
model = "neo-hookean"
density = 1
young = 3
poisson = 0.4999
[[boundary]]
side = "u0"
fix = "all"
[[load]]
gravity = [0, 1e-5]
[initial]
static = true
[time]
steps = 0
[[probe]]
name = "p"
point = [4, 0.5]
)toml",
                                             settings),
                              "p", 1);
  };
  // Timoshenko's beam in plane strain: q L⁴ / 8 E' I + q L² / 2 k G A.
  const double beam = 1e-5 * (256.0 / (8 * 4.0 / 12) + 16 / (2 * 5.0 / 6));
  for (const char* degree : {"geometry.degree=1", "geometry.degree=2", "geometry.degree=3"}) {
    const double found = sag({degree, "material.selective_integration=true"});
    CHECK(found == near(beam, 0.08));
    CHECK(sag({degree, "material.selective_integration=true", "material.model=elastic"},
              "static") == near(found, 1e-4));
  }
  CHECK(sag({"geometry.degree=1"}) < 0.3 * beam);
}

TEST_CASE("frames show the same stress of an even stretch with and without selective integration") {
  for (const char* model : {"material.model=elastic", "material.model=neo-hookean"}) {
    const auto stress = [&](int degree, bool selective) {
      const Trial trial;
      trial.result("run",
                   "geometry.box = [1, 1]\nmaterial = {density = 1, young = 1, poisson = 0.45}\n",
                   {model, "time.steps=0", "output.fields_every=1",
                    "initial.displacement=['0.1*x + 0.2*y', '-0.05*y']",
                    fmt::format("geometry.degree={}", degree),
                    fmt::format("material.selective_integration={}", selective)});
      return vtk_array(read_file(trial.path("out/fields/fields_0000.vts")), "stress");
    };
    for (const int degree : {1, 2, 3}) {
      const std::vector<double> expected = stress(degree, false);
      const std::vector<double> found = stress(degree, true);
      REQUIRE(found.size() == expected.size());
      for (std::size_t i = 0; i < found.size(); ++i)
        REQUIRE(std::abs(found[i] - expected[i]) < 1e-9);
    }
  }
}

TEST_CASE("a flow under a high pressure stays uniform, or else a warning comes" * slow) {
  const auto squeeze = [](int degree, double pressure) {
    return Trial().result("run", R"toml([geometry]
box = [1, 1]
subdivisions = 8
[material]
model = "plastic"
density = 1
young = 1
poisson = 0.35
yield_stress = 3e-3
hardening = 6e-3
[[boundary]]
side = ["u0", "v0"]
fix = "normal"
[[boundary]]
side = "v1"
displacement = ["free", "-0.3*sin(pi*t/800)^2"]
[[load]]
side = "u1"
follow = true
time = "sin(pi*min(t, 100)/200)^2"
[initial]
velocity = ["1e-5*x*sin(300*x*y)", 0]
[time]
end = 400
[[probe]]
name = "p"
point = [0, 0]
[[probe]]
name = "q"
point = [0.6, 0.9]
)toml",
                          {fmt::format("geometry.degree={}", degree),
                           fmt::format("load.pressure={}", 3e-3 * pressure)});
  };
  for (const int degree : {1, 2, 3, 4}) {
    const Json summary = squeeze(degree, 20);
    CHECK(final_of(summary, "plastic_strain") ==
          near(final_of(summary, "plastic_strain", "q"), 1e-3));
    CHECK(warnings_in(summary) == "");
  }
  check_contains(warnings_in(squeeze(3, 40)), "selective integration safely takes");
}

TEST_CASE("bulk viscosity takes the ringing out of a shock, and its loss is counted") {
  const auto overshoot = [](const Settings& settings) {
    const Trial trial;
    const Json summary = trial.result("run", R"toml([geometry]
box = [1]
degree = 3
subdivisions = 100
[material]
model = "neo-hookean"
density = 1
young = 1
[[boundary]]
side = "u0"
fix = "all"
[initial]
velocity = -0.1
[time]
end = 0.8
[[probe]]
name = "p"
point = [0.5]
)toml",
                                      settings);
    CHECK(summary["energy_error"] < 0.01);
    const std::vector<double> velocities = trial.column("probes.csv", "p.v");
    return *std::max_element(velocities.begin(), velocities.end()) / 0.1;
  };
  CHECK(overshoot({}) > 0.2);
  CHECK(overshoot({"material.bulk_viscosity=true"}) < 0.1);
}

TEST_CASE("the examples of Taylor's rods and of necking have the published values" * slow) {
  const auto shape = [](const Json& summary) {
    return std::pair(32.4 + 1e3 * final_displacement(summary, "top", 2),
                     3.2 + 1e3 * final_displacement(summary, "rim"));
  };
  const auto copper = shape(run_example(Trial(), "taylor_copper"));
  CHECK(copper.first == near(21.5, 0.2 / 21.5));
  CHECK(copper.second == near(7.1, 0.2 / 7.1));
  const auto steel = shape(run_example(Trial(), "taylor_steel"));
  CHECK(steel.first == near(26.53, 0.005));
  CHECK(2 * steel.second == near(11.2, 0.01));
  const Json necking = run_example(Trial(), "necking");
  CHECK(4e-3 * necking["reactions"]["grip"]["peak"][2].get<double>() == near(79.1, 0.01));

  // The study has the same problems.
  CHECK(3.2 + 1e3 * studies::run_impact(studies::steel_rod(2, 2)).outline[0][0] ==
        near(steel.second, 1e-3));
}

TEST_CASE(
    "the sparse rule has 1.5 points an element and is exact for the splines and their slopes") {
  Random random(9);
  for (int degree = 1; degree <= max_degree; ++degree) {
    const KnotVector even = KnotVector::uniform(degree, 100);
    CHECK(sparse_rule(even).size() <= 150 + 2 * degree);
    for (const KnotVector& knots : {even, random_knots(random, degree, 23, 2)}) {
      const Rule rule = sparse_rule(knots);
      CHECK(*std::min_element(rule.weights.begin(), rule.weights.end()) > 0.0);
      for (const bool slope : {false, true}) {
        const BandMatrix found = gram_matrix(knots, rule, slope);
        const BandMatrix exact = gram_matrix(knots, gauss_rule(knots), slope);
        for (Index row = 0; row < knots.size(); ++row) {
          double error = 0.0;
          for (Index column = found.begin(row); column < found.end(row); ++column)
            error += found(row, column) - exact(row, column);
          REQUIRE(std::abs(error) < 1e-10);
        }
      }
    }
  }
}

}  // namespace dualdyn::test
