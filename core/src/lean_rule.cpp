#include <algorithm>
#include <array>
#include <cmath>

#include "block_rule.hpp"
#include "bspline.hpp"
#include "quadrature.hpp"
#include "rule_tuning.hpp"
#include "spline_gauss.hpp"

namespace dualdyn {
namespace {

/// The generalised Gauss rule for splines of an odd degree whose simple knots sample the breaks, by
/// their index, 2 · density times as densely. It has about density · elements + exactness / 2
/// points.
std::optional<Rule> sampled_rule(const Breaks& breaks, int exactness, double density) {
  const auto elements = static_cast<Index>(breaks.size()) - 1;
  // An odd number of spans gives an even number of functions, which has exactly one such rule.
  const Index spans =
      static_cast<Index>(std::ceil(2 * density * static_cast<double>(elements))) | 1;
  Breaks sampled;
  for (Index i = 0; i < spans; ++i) {
    const Index element = i * elements / spans;
    const double along = static_cast<double>(i * elements % spans) / static_cast<double>(spans);
    sampled.emplace_back((1 - along) * breaks[element].first + along * breaks[element + 1].first,
                         1);
  }
  sampled.push_back(breaks.back());
  return spline_gauss_rule(open_knots(sampled, exactness, 0), exactness);
}

/// The largest force that a constant unit stress leaves on a B-spline, where it should leave none.
double patch_test_error(const KnotVector& space, const Rule& rule) {
  const BasisTable table(space, rule.points);
  std::vector<double> forces(space.size());
  forces.front() = 1.0;
  forces.back() = -1.0;
  for (Index q = 0; q < rule.size(); ++q) {
    for (int a = 0; a < table.order; ++a)
      forces[table.first[q] + a] += rule.weights[q] * table.slope(q)[a];
  }
  double largest = 0.0;
  for (const double force : forces) largest = std::max(largest, std::abs(force));
  return largest;
}

bool is_even(const Breaks& breaks) {
  const auto elements = static_cast<double>(breaks.size() - 1);
  for (std::size_t i = 0; i < breaks.size(); ++i) {
    if (std::abs(breaks[i].first * elements - static_cast<double>(i)) > 1e-6) return false;
  }
  return true;
}

}  // namespace

Rule lean_rule(const KnotVector& knots) {
  const int degree = knots.degree();
  if (degree <= 3) return reduced_rule(knots);
  // The patch test may fail by three or four times what it does on even knots. Uneven ones get more
  // points until they meet that. A density of 1.5 would resonate with the knots.
  constexpr std::array<double, max_degree + 1> tolerances{0,    0,    0,      0,   6e-3,
                                                          7e-3, 3e-3, 1.2e-3, 4e-4};
  const double tolerance = tolerances[degree];
  const auto find = [=](const Breaks& breaks) -> std::optional<Rule> {
    const KnotVector space(degree, open_knots(breaks, degree, 0));
    for (const double density : {1.25, 1.75, 2.25, 3.25}) {
      // Most of the error arises at the ends of a block, which a short one consists of.
      const bool is_short = breaks.size() <= 11;
      if (density < (degree == 4 ? 2.25 : is_short ? 1.75 : 1.25)) continue;
      // A rule that is tuned does as well with one point less.
      const bool tuned = degree >= 6 && density == 1.25 && is_even(breaks);
      std::optional<Rule> rule = sampled_rule(breaks, 2 * degree + (tuned ? -1 : 1), density);
      if (rule && tuned) rule = tuned_for_waves(space, *rule);
      if (rule && patch_test_error(space, *rule) < tolerance &&
          controls_every_spline(space, *rule, 0.8))
        return rule;
    }
    return std::nullopt;
  };
  // The rule counts on the full smoothness, so every repeated knot ends a block. A block costs
  // p + 1 points more than its share, and Newton's method its size cubed.
  return rule_of_blocks(knots, {2, 100, find});
}

}  // namespace dualdyn
