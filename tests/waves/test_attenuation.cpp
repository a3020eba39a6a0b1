// Attenuation by standard linear solids.
#include <algorithm>
#include <complex>

#include <dualdyn/solver.hpp>

#include "relaxation.hpp"
#include "runtime/memory.hpp"
#include "support/models.hpp"
#include "waves/seismic.hpp"

namespace dualdyn::test {
namespace {

/// The complex modulus over the material's own.
std::complex<double> modulus_of(const Relaxation& relaxation, double Relaxation::Spring::*which,
                                double frequency) {
  std::complex<double> modulus = relaxation.relaxed.*which;
  for (const Relaxation::Arm& arm : relaxation.arms) {
    const std::complex<double> x(0.0, 2 * pi * frequency * arm.time);
    modulus += arm.spring.*which * x / (1.0 + x);
  }
  return modulus;
}

/// The slope of the logarithm of the held energy over time, by least squares from the time 1 on.
double energy_decay_rate(const Trial& trial) {
  const std::vector<double> times = trial.column("energy.csv", "time");
  const std::vector<double> held = held_energies(trial);
  const double middle = (1 + times.back()) / 2;
  std::array<double, 5> sums{};
  for (std::size_t i = 0; i < times.size(); ++i) {
    if (times[i] < 1.0) continue;
    const double x = times[i] - middle;
    const double y = std::log(held[i]);
    sums = {sums[0] + 1, sums[1] + x, sums[2] + y, sums[3] + x * x, sums[4] + x * y};
  }
  return -(sums[0] * sums[4] - sums[1] * sums[2]) / (sums[0] * sums[3] - sums[1] * sums[1]);
}

}  // namespace

TEST_CASE("fitted solids keep Q over any band, and the speeds at the reference frequency") {
  Random random(4);
  for (int trial = 0; trial < 20; ++trial) {
    Attenuation given;
    given.q_s = std::exp(uniform(random, std::log(5.0), std::log(1000.0)));
    given.q_p = given.q_s * uniform(random, 0.8, 2.2);
    given.band[0] = std::exp(uniform(random, -5.0, 10.0));
    given.band[1] = given.band[0] * std::pow(10.0, uniform(random, 0.1, 4.0));
    given.reference_frequency = uniform(random, given.band[0], given.band[1]);
    Model model = make_model(Patch::box({1.0, 1.0, 1.0}), elastic_material(), 2, 1);
    model.materials[0].attenuation = given;
    const Relaxation found = find_relaxation(model, 0);
    INFO(trial);
    for (const auto& [which, q] : {std::pair{&Relaxation::Spring::p_wave, given.q_p},
                                   {&Relaxation::Spring::shear, given.q_s}}) {
      CHECK((1.0 / std::sqrt(modulus_of(found, which, given.reference_frequency))).real() ==
            near(1.0, 1e-3 / q));
      for (int k = 0; k <= 10; ++k) {
        const std::complex<double> modulus = modulus_of(
            found, which, given.band[0] * std::pow(given.band[1] / given.band[0], k / 10.0));
        CHECK(modulus.real() / modulus.imag() == near(q, 0.052));
      }
    }
  }
}

TEST_CASE("a P wave and an S wave each lose energy at the rate of their own Q") {
  // Both have the frequency 2.
  const Settings ground{
      "geometry.periodic=['x', 'y']", "geometry.subdivisions=12", "time.end=5",
      "output.energy_steps=1",
      "material.attenuation={q_p=60, q_s=25, band=[0.5, 8], reference_frequency=2, solids=4}"};
  for (const std::string kernel : {"auto", "tile"}) {
    for (const auto& [velocity, q] :
         {std::pair{"['sin(2*pi*x)', 0]", 60.0}, {"[0, 'sin(4*pi*x)']", 25.0}}) {
      const Trial trial;
      const Json run = trial.result(
          "run", square_of_rock,
          with(ground, {"scheme.kernel=" + kernel, std::string("initial.velocity=") + velocity}));
      CHECK(energy_decay_rate(trial) == near(2 * pi * 2 / q, 0.01));
      CHECK(run["energy_error"].get<double>() < 1e-11);
      const std::vector<double> lost = trial.column("energy.csv", "dissipated");
      CHECK(std::is_sorted(lost.begin(), lost.end()));
    }
  }
}

TEST_CASE("a bar of one standard linear solid creeps as its closed form says") {
  // The modulus relaxes from 1 to 0.8 in the time 40, so the strain creeps in the time 50.
  const Trial trial;
  const Json run = trial.result(
      "run", bar_of_rock,
      {"geometry.subdivisions=1", "geometry.degree=2", "material.density=1e-4", "material.vp=100",
       "material.attenuation={times=[40], strengths=[0.2], reference_frequency=1e6}",
       "boundary={side='u0', fix='all'}", "load={side='u1', traction=1}", "damping.mass=100",
       "time.end=60", "output.probe_steps=1000"});
  CHECK(final_displacement(run, "p") == near(0.43 * (1.25 - 0.25 * std::exp(-60.0 / 50)), 1e-4));
  CHECK(run["energy_error"].get<double>() < 1e-8);
}

TEST_CASE("a body that starts displaced has relaxed, also after a host has edited it") {
  Model model = make_model(Patch::box({1.0}), elastic_material(), 3, 4);
  model.materials[0].young = 1.0;
  model.materials[0].attenuation = Attenuation{0.0, 0.0, {}, 1e9, 0, {{0.5, 0.0, 0.2}}};
  model.initial.displacement = {[](const Point& x) { return x[0]; }};
  Solver solver(model);
  CHECK(solver.sample().energy->strain == near(0.4, 1e-9));
  const auto doubled = [](const Field& displacement, const Field&) {
    const HostArray<double> values = to_host(displacement);
    for (std::size_t i = 0; i < values.size(); ++i) values(i) *= 2;
    write_back(values, displacement);
  };
  solver.edit_state(doubled);
  CHECK(solver.sample().energy->strain == near(1.6, 1e-9));
  solver.advance(20);
  solver.edit_state(doubled);
  solver.advance(50);
  CHECK(solver.sample().energy->dissipated > 0.01);
  CHECK(solver.energy_error() < 1e-12);
}

TEST_CASE("the energy balance holds at a step of twice a relaxation time") {
  const Json run = Trial().result(
      "run", bar_of_rock,
      {"material.attenuation={times=[0.005], strengths=[0.1], reference_frequency=1}",
       "initial.velocity=cos(3*pi*x)", "time.step=0.01"});
  CHECK(run["energy_error"].get<double>() < 1e-10);
}

TEST_CASE("an attenuation that makes no sense is refused with its cause") {
  const Trial trial;
  const auto refuses = [&](const std::string& table, const char* reason,
                           const Settings& more = {}) {
    check_contains(trial.refusal("check", square_of_rock,
                                 with({"material.attenuation={" + table + "}"}, more)),
                   reason);
  };
  const std::string band = ", band=[0.1, 10], reference_frequency=1";
  refuses("q_p=200, q_s=40" + band, "above 160 compression would gain energy");
  refuses("q=0.05" + band, "a damping ratio");
  refuses("q_s=40" + band, "q_p");
  refuses("q=40, q_s=40" + band, "cannot go with");
  refuses("q=40, band=[10, 0.1], reference_frequency=1", "rising");
  refuses("q=40, band=[0.1, 10]", "reference_frequency");
  refuses("times=[1, 2], strengths=[0.1], reference_frequency=1", "one for each");
  refuses("times=[1, 2], strengths=[0.6, 0.5], reference_frequency=1", "less than 1");
  refuses("times=[1], p_strengths=[0], s_strengths=[0.1], reference_frequency=1", "gain energy");
  refuses("q=40" + band, "stiffness damping", {"damping.stiffness=1e-3"});
  refuses("q=40" + band, "linear", {"material.model=neo-hookean"});
  refuses("q=40" + band, "attenuation", {"time.integrator=cdm4"});
  check_contains(warnings_in(trial.result("check", square_of_rock,
                                          {"material.attenuation={q=40, solids=1" + band + "}"})),
                 "keeps Q within");
}

TEST_CASE("a source outside the band of Q brings a warning") {
  const auto warnings = [](const std::string& band, const std::string& time) {
    return warnings_in(
        Trial().result("check", square_of_rock,
                       {"material.attenuation={q=40, " + band + "}", "time.end=3",
                        "load={force=[0, 1], point=[0.5, 0.5], time='" + time + "'}"}));
  };
  // The rate of a Ricker wavelet of the peak frequency f has the root mean square √7 f / 2.
  const std::string ricker = "ricker(t - 0.8, 2)";
  check_contains(warnings("band=[10, 100], reference_frequency=30", ricker), "around 2.6 Hz");
  check_contains(warnings("band=[0.01, 1], reference_frequency=1", ricker), "outside the band");
  CHECK(warnings("band=[0.2, 2], reference_frequency=1", ricker).empty());
  CHECK(warnings("band=[0.01, 1], reference_frequency=1", "t > 1").find("band") ==
        std::string::npos);
}

}  // namespace dualdyn::test
