#include "step_place.hpp"

#include <algorithm>
#include <cmath>
#include <set>
#include <vector>

#include <dualdyn/error.hpp>

#include "message.hpp"
#include "row_map.hpp"

namespace dualdyn {
namespace {

constexpr Index spread_per_direction = 9;

/// From this many times the typical rate on, a place is named in a warning.
constexpr double ruinous_ratio = 10.0;

/// The sampled elements of one direction.
struct SampledLine {
  std::vector<double> middles{0.0};
  /// The mean span under the slopes of the element's steepest function. One short span among long
  /// ones does a smooth basis no harm.
  std::vector<double> spans{1.0};
  double median_span = 1.0;
};

SampledLine sample_line(const KnotVector& knots) {
  const std::vector<double>& all = knots.knots();
  const int degree = knots.degree();
  std::vector<double> middles;
  std::vector<double> spans;
  for (Index i = degree; i < knots.size(); ++i) {
    if (all[i + 1] == all[i]) continue;
    double least = HUGE_VAL;
    for (Index first = i + 1 - degree; first <= i; ++first) {
      int filled = 0;
      for (Index k = first; k < first + degree; ++k) filled += all[k + 1] > all[k] ? 1 : 0;
      least = std::min(least, (all[first + degree] - all[first]) / filled);
    }
    middles.push_back((all[i] + all[i + 1]) / 2);
    spans.push_back(least);
  }
  const auto count = static_cast<Index>(spans.size());
  std::set<Index> chosen{std::min_element(spans.begin(), spans.end()) - spans.begin()};
  for (Index k = 0; k < spread_per_direction; ++k)
    chosen.insert(k * (count - 1) / (spread_per_direction - 1));
  SampledLine line{{}, {}, 0.0};
  for (const Index i : chosen) {
    line.middles.push_back(middles[i]);
    line.spans.push_back(spans[i]);
  }
  std::nth_element(spans.begin(), spans.begin() + count / 2, spans.end());
  line.median_span = spans[count / 2];
  return line;
}

struct Crossing {
  double speed = 0.0;
  double per_length = 0.0;  ///< 1 / the element's thickness, summed over its directions
  Point position{};
  int patch = 0;
  int direction = 0;        ///< in which it is thinnest
  double knot = 0.0;        ///< its parameter in that direction
  double span_ratio = 1.0;  ///< its span there, over the median
  double least_time = 0.0;  ///< to cross it in that direction
  Index3 end{};             ///< per direction: -1 or 1 at an end of the patch

  double rate() const { return speed * per_length; }
};

double wave_speed(const MaterialField& material, const Point& position) {
  return material.law() ? 1.0 : material.speeds(position)[1];
}

void add_crossings(const Space& space, std::vector<Crossing>& crossings) {
  std::array<SampledLine, 3> lines;
  std::array<std::vector<double>, 3> points;
  for (int d = 0; d < space.dimension(); ++d) {
    lines[d] = sample_line(space.knots()[d]);
    points[d] = lines[d].middles;
  }
  const BasisTables tables = tabulate(space.patch().knots(), points);
  const Box all = whole({tables[0].size(), tables[1].size(), tables[2].size()});
  RowMap map(space.patch(), tables, all);
  for_each_index(all, [&](const Index3& at) {
    const MappedPoint mapped = map(at);
    Crossing crossing{0.0, 0.0, mapped.position, space.number()};
    try {
      crossing.speed = wave_speed(space.material(), mapped.position);
    } catch (const InputError&) {
      return;  // no quadrature point need lie here
    }
    double steepest = 0.0;
    bool is_deep_in_layer = false;
    for (int d = 0; d < space.dimension(); ++d) {
      const double span = lines[d].spans[at[d]];
      is_deep_in_layer = is_deep_in_layer || space.layers(d).stretch(lines[d].middles[at[d]]) > 2;
      const double own = norm(mapped.adjugate[d]) / std::abs(mapped.determinant) / span;
      crossing.per_length = std::hypot(crossing.per_length, own);
      crossing.end[d] = at[d] == 0 ? -1 : at[d] + 1 == all.end[d] ? 1 : 0;
      if (!(own > steepest)) continue;
      steepest = own;
      crossing.direction = d;
      crossing.least_time = 1 / (own * crossing.speed);
      crossing.knot = lines[d].middles[at[d]];
      crossing.span_ratio = span / lines[d].median_span;
    }
    // An absorbing layer stretches its elements, so they do not set the step.
    if (!is_deep_in_layer) crossings.push_back(crossing);
  });
}

std::string cause_of(const Crossing& worst, const Domain& domain) {
  if (worst.span_ratio < 1 / ruinous_ratio) {
    return message("a tiny span in direction ", direction_name(worst.direction), " of patch ",
                   worst.patch, ", at the knot ", worst.knot,
                   "; merge knots that nearly coincide, or use element_size for subdivisions");
  }
  for (const Collapse& collapse : domain.topology().collapses) {
    const Side& side = collapse.side;
    if (side.patch != worst.patch || worst.end[side.direction] != (side.upper ? 1 : -1)) continue;
    return message("the collapsed ", collapse.edge < 0 ? "" : "edge of ", describe(side),
                   "; the step falls with the square of the element size there, so cut the body "
                   "into patches without a collapse");
  }
  return message("the thin or distorted elements of patch ", worst.patch, " there");
}

}  // namespace

StepPlace find_step_place(const Domain& domain) {
  std::vector<Crossing> crossings;
  for (const Space& patch : domain.patches()) add_crossings(patch, crossings);
  if (crossings.empty()) return {};
  // Round-off must not choose among equal elements.
  const Crossing worst = *std::max_element(
      crossings.begin(), crossings.end(),
      [](const Crossing& a, const Crossing& b) { return a.rate() * (1 + 1e-9) < b.rate(); });
  const auto middle = crossings.begin() + static_cast<Index>(crossings.size() - 1) / 2;
  std::nth_element(
      crossings.begin(), middle, crossings.end(),
      [](const Crossing& a, const Crossing& b) { return a.per_length < b.per_length; });
  const double ratio = worst.per_length / middle->per_length;
  StepPlace place{worst.patch, worst.position, HUGE_VAL, ""};
  for (const Crossing& crossing : crossings)
    place.crossing_time = std::min(place.crossing_time, crossing.least_time);
  if (!(ratio > ruinous_ratio)) return place;
  place.warning = message("the step is set near ", describe(worst.position, domain.dimension()),
                          ", where elements are ", std::setprecision(3), ratio,
                          " times thinner than typical ones, by ", cause_of(worst, domain));
  return place;
}

}  // namespace dualdyn
