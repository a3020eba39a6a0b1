#include "block_rule.hpp"
#include "quadrature.hpp"
#include "spline_gauss.hpp"

namespace dualdyn {

Rule reduced_rule(const KnotVector& knots) {
  // Each block costs about one point more than its share, and Newton's method its size cubed.
  constexpr Index points_per_block = 96;
  // A rule must see this much of the square of every spline, or hourglass modes would be near.
  constexpr double least_gram_share = 0.3;
  const int degree = knots.degree();
  const auto find = [degree](const Breaks& breaks) {
    const int exactness = 2 * degree - 1;
    std::optional<Rule> rule = spline_gauss_rule(open_knots(breaks, exactness, degree), exactness);
    if (rule &&
        !controls_every_spline({degree, open_knots(breaks, degree, 0)}, *rule, least_gram_share))
      rule.reset();
    return rule;
  };
  // Derivatives jump where the basis is only continuous, so no block spans such a knot.
  return rule_of_blocks(knots, {degree, 2 * points_per_block / (degree + 1), find});
}

Rule shell_rule(const KnotVector& knots) {
  constexpr Index points_per_block = 96;
  constexpr double least_gram_share = 0.2;
  const int degree = knots.degree();
  if (degree == 2) return gauss_rule(knots.breaks(), knots.breaks().size() > 2 ? 2 : 3);
  const auto find = [degree](const Breaks& breaks) {
    const int exactness = 2 * degree - 2;
    std::optional<Rule> rule = spline_gauss_rule(open_knots(breaks, exactness, degree), exactness);
    if (rule &&
        !controls_every_spline({degree, open_knots(breaks, degree, 0)}, *rule, least_gram_share))
      rule.reset();
    return rule;
  };
  // No block spans a knot at which second derivatives jump.
  return rule_of_blocks(knots, {degree - 1, 2 * points_per_block / (degree + 1), find});
}

Rule sparse_rule(const KnotVector& knots) {
  constexpr Index elements_per_block = 64;
  const int degree = knots.degree();
  const auto find = [degree](const Breaks& breaks) {
    return spline_gauss_rule(open_knots(breaks, degree + 1, 2), degree + 1);
  };
  const bool is_one_element = degree > 1 && knots.breaks().size() == 2;
  return rule_of_blocks(knots, {degree, elements_per_block, find, is_one_element ? 0 : 1});
}

}  // namespace dualdyn
