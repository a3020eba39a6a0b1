#include "resolution.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>
#include <utility>

#include <dualdyn/error.hpp>

#include "bspline.hpp"
#include "dual_basis.hpp"
#include "message.hpp"
#include "step_means.hpp"
#include "validation.hpp"

namespace dualdyn {
namespace {

constexpr double full_turn = 6.283185307179586;
constexpr double allowed_speed_error = 1e-3;

/// With fewer, the ends of a patch and its joints disturb a wave more than its elements do.
constexpr double least_elements_per_wave = 3.0;

/// Of a source's waves, in the root mean square.
constexpr double allowed_unresolved_share = 0.05;

/// The factor by which the middle row of a matrix on even knots multiplies a wave.
double symbol(const BandMatrix& matrix, double radians_per_element) {
  const Index row = matrix.size() / 2;
  double sum = 0.0;
  for (Index column = matrix.begin(row); column < matrix.end(row); ++column)
    sum += matrix(row, column) * std::cos(radians_per_element * static_cast<double>(column - row));
  return sum;
}

/// The fewest that keep the speed of a wave on even knots.
double elements_per_wave(const Scheme& scheme, int degree, int reproduction) {
  const Index elements = 6 * degree + 4;
  const auto count = static_cast<double>(elements);
  const KnotVector knots = KnotVector::uniform(degree, elements);
  const BandMatrix gram = gram_matrix(knots, gauss_rule(knots));
  const BandMatrix stiffness = gram_matrix(knots, gauss_rule(knots), true, true);
  const BandMatrix dual = approximate_dual(knots, scheme.mass == Mass::row_sum ? 0 : reproduction);
  const bool exact = scheme.mass == Mass::inverse_gram || scheme.mass == Mass::consistent;
  const auto is_resolved = [&](double k) {
    const double missed =
        exact ? 0.0 : std::pow(1 - symbol(dual, k) * symbol(gram, k), scheme.corrections + 1);
    const double speed =
        std::sqrt(symbol(stiffness, k) * (1 - missed) / symbol(gram, k)) / (k * count);
    return std::abs(speed - 1) <= allowed_speed_error;
  };
  double k = 0.02;
  while (k < full_turn / least_elements_per_wave && is_resolved(1.01 * k)) k *= 1.01;
  return std::max(least_elements_per_wave, full_turn / k);
}

/// Some elements of a direction: an even spread, and the longest.
struct ElementSample {
  std::vector<double> middles{0.0};
  std::vector<double> spans{0.0};
};

ElementSample sample_elements(const KnotVector& knots, const LayerProfile& layers) {
  const std::vector<double> breaks = knots.breaks();
  std::vector<std::size_t> open;
  for (std::size_t i = 1; i < breaks.size(); ++i) {
    if (!layers.covers((breaks[i - 1] + breaks[i]) / 2)) open.push_back(i);
  }
  const auto span = [&](std::size_t i) { return breaks[i] - breaks[i - 1]; };
  const auto longest =
      std::max_element(open.begin(), open.end(), [&](auto a, auto b) { return span(a) < span(b); });
  ElementSample sample{{}, {}};
  for (auto i = open.begin(); i != open.end(); ++i) {
    const bool is_spread = (i - open.begin()) % static_cast<Index>(open.size() / 8 + 1) == 0;
    if (!is_spread && i != longest && i + 1 != open.end()) continue;
    sample.middles.push_back(breaks[*i] - span(*i) / 2);
    sample.spans.push_back(span(*i));
  }
  return sample;
}

/// `needed` is the elements per wave in each direction.
double resolved_in(const Space& space, const Point& needed) {
  std::array<ElementSample, 3> samples;
  for (int d = 0; d < space.dimension(); ++d) {
    samples[d] = sample_elements(space.knots()[d], space.layers(d));
    if (samples[d].middles.empty()) return HUGE_VAL;
  }
  const BasisTables tables =
      tabulate(space.patch().knots(), {samples[0].middles, samples[1].middles, samples[2].middles});
  const Box all = whole({tables[0].size(), tables[1].size(), tables[2].size()});
  GridMap map(space.patch(), tables, all);
  double least = HUGE_VAL;
  for_each_index(all, [&](const Index3& at) {
    Matrix3 tangents;
    const Point position = map.with_tangents(at, tangents).position;
    double wavelength = 0.0;
    for (int d = 0; d < space.dimension(); ++d)
      wavelength = std::max(wavelength, needed[d] * norm(tangents[d]) * samples[d].spans[at[d]]);
    try {
      least = std::min(least, space.material().speeds(position)[0] / wavelength);
    } catch (const InputError&) {
      return;  // no quadrature point need lie here
    }
  });
  return least;
}

/// Butterworth's high-pass filter of order 24, with its corner at this angle per sample.
void keep_high_frequencies(double corner, std::vector<double>& samples) {
  constexpr int sections = 12;
  const double k = std::tan(corner / 2);
  for (int section = 0; section < sections; ++section) {
    const double damping = 2 * std::sin(full_turn * (2 * section + 1) / (8 * sections));
    const double gain = 1 / (1 + k * (damping + k));
    std::array<double, 2> held{};
    for (double& sample : samples) {
      const double in = gain * sample;
      sample = in + held[0];
      held = {held[1] - 2 * in - 2 * gain * (k * k - 1) * sample,
              in - gain * (1 + k * (k - damping)) * sample};
    }
  }
}

constexpr double samples_per_period = 16;

/// A load's function of time, or its changes, at that many times in a period of the resolved
/// frequency. It is empty for the host's own functions, which only a run may call.
std::vector<double> sample_waves(const Model& model, const Load& load, bool of_changes,
                                 double resolved, double end) {
  constexpr double most_samples = 2e5;
  if (load.moves() || load.time.target<BoundedHistory>() == nullptr || !(resolved > 0.0)) return {};
  const double interval = 1 / (samples_per_period * resolved);
  const StepMeans means(load.time, end);
  std::vector<double> waves(static_cast<std::size_t>(std::min(end / interval, most_samples)));
  double before = model.initial.equilibrium ? load.time(0.0) : 0.0;
  for (std::size_t i = 0; i < waves.size(); ++i) {
    const double time = static_cast<double>(i) * interval;
    const auto shares = means.over_step(time, interval);
    const double value = shares ? shares->first + shares->second
                                : (load.time(time) + load.time(time + interval)) / 2;
    waves[i] = value - (of_changes ? std::exchange(before, value) : before);
  }
  return waves;
}

/// The root mean square of the frequencies in a load's rate. Nothing if that cannot be told, or if
/// the load jumps, and so has all frequencies.
std::optional<double> typical_frequency(const Model& model, const Load& load, double resolved,
                                        double end) {
  const std::vector<double> rates = sample_waves(model, load, true, resolved, end);
  double squares = 0.0;
  double changes = 0.0;
  for (std::size_t i = 1; i < rates.size(); ++i) {
    squares += rates[i] * rates[i];
    changes += std::pow(rates[i] - rates[i - 1], 2);
  }
  const double frequency = std::sqrt(changes / squares) * samples_per_period * resolved / full_turn;
  return frequency > 0.0 && frequency < resolved ? std::optional(frequency) : std::nullopt;
}

}  // namespace

double resolved_frequency(const Domain& domain, const Scheme& scheme) {
  std::map<std::pair<int, int>, double> known;
  double least = HUGE_VAL;
  for (const Space& patch : domain.patches()) {
    if (patch.material().law() || patch.material().is_shell()) return 0.0;
    Point needed{};
    for (int d = 0; d < patch.dimension(); ++d) {
      const std::pair kind{patch.knots()[d].degree(), patch.reproduction(d)};
      if (known.count(kind) == 0) known[kind] = elements_per_wave(scheme, kind.first, kind.second);
      needed[d] = known[kind];
    }
    least = std::min(least, resolved_in(patch, needed));
  }
  return std::isfinite(least) ? least : 0.0;
}

std::optional<std::string> unresolved_source_warning(const Model& model, std::size_t number,
                                                     double resolved, double end) {
  const Load& load = model.loads[number];
  if (!acts_at_point(load)) return std::nullopt;
  // Far away, the displacement follows a force, and the rate of a moment.
  std::vector<double> waves =
      sample_waves(model, load, load.kind == LoadKind::moment, resolved, end);
  const auto energy = [&] {
    return std::inner_product(waves.begin(), waves.end(), waves.begin(), 0.0);
  };
  const double all = energy();
  keep_high_frequencies(full_turn / samples_per_period, waves);
  const double share = std::sqrt(energy() / all);
  if (!(share > allowed_unresolved_share)) return std::nullopt;
  return message(std::lround(100 * share), " % of the waves of ", load_key(model, number),
                 " lie above ", std::setprecision(3), resolved,
                 " Hz, the highest frequency that the mesh resolves; use smaller elements, or a "
                 "smoother `time` that starts from zero, as ricker(t - 1.2 / f, f) does");
}

std::optional<std::string> attenuation_band_warning(const Model& model, std::size_t number,
                                                    double resolved, double end) {
  if (!has_attenuation(model)) return std::nullopt;
  const auto frequency = typical_frequency(model, model.loads[number], resolved, end);
  for (int i = 0; frequency && i < static_cast<int>(model.materials.size()); ++i) {
    const std::optional<Attenuation>& given = model.materials[i].attenuation;
    if (!given || !given->solids.empty()) continue;
    // Q holds a little beyond the band.
    const auto [low, high] = given->band;
    if (*frequency > low / 1.5 && *frequency < 1.5 * high) continue;
    return message("the waves of ", load_key(model, number), " lie around ", std::setprecision(2),
                   *frequency, " Hz, outside the band of ", material_key(model, i),
                   ".attenuation, so they lose less than its Q says; move the band there");
  }
  return std::nullopt;
}

std::optional<std::string> near_probe_warning(const Model& model, const Domain& domain,
                                              std::size_t number) {
  const Load& load = model.loads[number];
  if (load.kind != LoadKind::moment) return std::nullopt;
  const Location place = domain.locate(load.location, load_key(model, number));
  const Space& patch = domain.patches()[place.patch];
  const MappedPoint source = map_point(patch.patch(), place.coordinates);
  // Row d turns a way into its share of the reach along direction d.
  Matrix3 shares = source.inverse_jacobian();
  for (int d = 0; d < patch.dimension(); ++d) {
    const KnotVector& knots = patch.knots()[d];
    const Index span = knots.degree() + first_bspline(knots.knots(), knots.degree(),
                                                      knot_at(knots, place.coordinates[d]));
    for (double& entry : shares[d])
      entry /= 2 * knots.degree() * (knots.knots()[span + 1] - knots.knots()[span]);
  }
  for (const auto& [name, at] : model.probes) {
    const Point way = difference(position_of(at, model), source.position);
    if (!(std::abs(dot(shares[0], way)) + std::abs(dot(shares[1], way)) +
              std::abs(dot(shares[2], way)) <
          1))
      continue;
    return message("the probe \"", name, "\" is within ", 2 * patch.knots()[0].degree(),
                   " elements of ", load_key(model, number),
                   ", where a moment leaves a false motion while it acts, and a false offset "
                   "after; use smaller elements");
  }
  return std::nullopt;
}

}  // namespace dualdyn
