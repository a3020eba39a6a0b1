// Published traces: a force in the full space, and a coarse variant of LOH.1 and LOH.3.
#include <algorithm>
#include <fstream>
#include <numeric>

#include <fmt/format.h>

#include "text/text_file.hpp"
#include "waves/seismic.hpp"

namespace dualdyn::test {
namespace {

constexpr double wavelet_delay = 0.08;

/// The layers begin 50 m from the source and from the receiver.
std::string full_space(int dimension, int layer_elements) {
  const double layer = 16.0 * layer_elements;
  const auto repeated = [&](const std::string& entry) {
    return fmt::format("[{}]", fmt::join(std::vector(dimension, entry), ", "));
  };
  return fmt::format(R"case([geometry]
box = {}
degree = 7
element_size = 16
[scheme]
preset = "high-order"
[material]
density = 2000
vp = 3297.849
vs = 2222.536
[[boundary]]
side = "all"
absorbing_layer = {}
[[load]]
force = [{}0, 1]
point = {}
time = "ricker(t - {}, 18)"
[[probe]]
name = "r"
point = {}
[time]
end = 0.7
)case",
                     repeated(fmt::format("[{}, {}]", -50 - layer, 550 + layer)), layer,
                     dimension == 3 ? "0, " : "", repeated("0"), wavelet_delay, repeated("500"));
}

/// SPECFEM's solids are given for the bulk and the shear modulus, by their times of creep.
Settings specfem_solids(int dimension) {
  using Times = std::array<double, 3>;
  const bool solid = dimension == 3;
  const Times times = solid ? Times{0.186873540, 0.0249199870, 0.00332313368}
                            : Times{0.0884194128, 0.00884194128, 0.000884194128};
  const auto strengths = [&](Times creep) {
    for (int l = 0; l < 3; ++l) creep[l] /= times[l];
    const double sum = std::accumulate(creep.begin(), creep.end(), 0.0);
    for (double& ratio : creep) ratio = (ratio - 1) / sum;
    return creep;
  };
  const Times of_bulk = strengths(solid ? Times{0.281966668, 0.0360780966, 0.00563887561}
                                        : Times{0.109527115, 0.0107002871, 0.00113251903});
  const Times of_shear = strengths(solid ? Times{0.233016593, 0.0299444438, 0.00428386249}
                                         : Times{0.112028085, 0.0109388246, 0.00116717343});
  // Unrelaxed, and over the density.
  const double share = 2 - 2.0 / dimension;
  const double shear = std::pow(2222.536, 2) * (solid ? 1.079410149 : 1.0);
  const double bulk =
      (std::pow(3297.849, 2) - share * std::pow(2222.536, 2)) * (solid ? 1.163405155 : 1.0);
  const double p_wave = bulk + share * shear;
  Times of_p_wave{};
  for (int l = 0; l < 3; ++l)
    of_p_wave[l] = (bulk * of_bulk[l] + share * shear * of_shear[l]) / p_wave;
  return {fmt::format("material.vp={}", std::sqrt(p_wave)),
          fmt::format("material.vs={}", std::sqrt(shear)),
          fmt::format("material.attenuation={{times=[{}], p_strengths=[{}], s_strengths=[{}], "
                      "reference_frequency=1e9}}",
                      fmt::join(times, ","), fmt::join(of_p_wave, ","), fmt::join(of_shear, ","))};
}

/// By parabolas through the samples.
std::function<double(double)> published_trace(const std::filesystem::path& path) {
  std::ifstream file(path);
  std::vector<double> values;
  for (double time = 0.0, value = 0.0; file >> time >> value;) values.push_back(value);
  REQUIRE(values.size() == 15360);
  return [values](double time) {
    const double place = (time - wavelet_delay) * 2560 - 1.0 / 3;
    if (place < 1.0) return 0.0;
    const double* at = &values[std::lround(place)];
    const double s = place - std::round(place);
    return at[0] + s * (at[1] - at[-1]) / 2 + s * s * (at[1] - 2 * at[0] + at[-1]) / 2;
  };
}

void check_full_space(int dimension, int layer_elements) {
  const auto shared = shared_data();
  if (!shared) return;
  for (const std::string kind : {"elastic", "viscoelastic"}) {
    const Trial trial;
    const Json run = trial.result("run", full_space(dimension, layer_elements),
                                  kind == "elastic" ? Settings() : specfem_solids(dimension));
    CHECK(warnings_in(run).empty());
    CHECK(run["force_path"] == "kronecker");
    CHECK(run["energy_error"].get<double>() < 1e-12);
    for (const char axis : {'x', 'z'}) {
      const TraceError error = trace_error(
          trial, fmt::format("r.u{}", axis == 'z' && dimension == 2 ? 'y' : axis),
          published_trace(shared->parent_path() /
                          fmt::format("benchmarks/fullspace{}d/U{}_time_analytical_solution_{}.dat",
                                      dimension, axis, kind)));
      INFO(kind, " ", axis);
      CHECK(error.l2 < 0.01);
      CHECK(error.largest < (kind == "elastic" ? 0.005 : 0.01));
    }
  }
}

}  // namespace

TEST_CASE("a force in a small square with layers gives the traces of the full plane") {
  check_full_space(2, 16);
}

TEST_CASE("a force in a small cube with layers gives the traces of the full space" * slow) {
  check_full_space(3, 12);
}

TEST_CASE("LOH.1 and LOH.3 with a slow source follow the semi-analytical traces" * slow) {
  const auto shared = shared_data();
  if (!shared) return;
  const Workspace space;
  const Outcome study =
      invoke({"study", "loh", "--data", (shared->parent_path() / "benchmarks/loh").string(),
              "--output", space.path("out").string(), "--set", "constants.width=0.2", "--set",
              "constants.size=340", "--set", "constants.layer=3400"});
  REQUIRE_MESSAGE(study.code == 0, study.log);
  const std::vector<Line> rows = read_lines(space.path("out/loh_misfits.csv"));
  REQUIRE(rows.size() == 7);
  for (std::size_t i = 1; i < rows.size(); ++i)
    CHECK_MESSAGE(std::stod(std::string(words(rows[i].text, ",").back())) < 0.07, rows[i].text);
  check_contains(invoke({"study", "loh"}).log, "--data");
}

}  // namespace dualdyn::test
