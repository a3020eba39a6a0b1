#include <algorithm>
#include <cmath>
#include <limits>
#include <optional>
#include <utility>

#include <dualdyn/error.hpp>

#include "box.hpp"
#include "quadrature.hpp"
#include "spline_gauss.hpp"

namespace dualdyn {
namespace {

// Each block costs about one point more than its share, and Newton's method its size cubed.
constexpr Index points_per_block = 96;

// A rule must see this much of the square of every spline, or hourglass modes would be near.
constexpr double least_gram_share = 0.3;

/// Breaks with the number of times that each stands in the knot vector.
using Breaks = std::vector<std::pair<double, int>>;

/// The open knot vector on the breaks, with `extra` more copies of each inner one.
std::vector<double> open_knots(const Breaks& breaks, int degree, int extra) {
  std::vector<double> knots(degree + 1, breaks.front().first);
  for (std::size_t b = 1; b + 1 < breaks.size(); ++b) {
    knots.insert(knots.end(), breaks[b].second + extra, breaks[b].first);
  }
  knots.insert(knots.end(), degree + 1, breaks.back().first);
  return knots;
}

bool controls_every_spline(const KnotVector& space, const Rule& rule) {
  const BandMatrix exact = gram_matrix(space, gauss_rule(space));
  BandMatrix margin = gram_matrix(space, rule);
  for (Index row = 0; row < exact.size(); ++row) {
    for (Index column = exact.begin(row); column < exact.end(row); ++column) {
      margin.at(row, column) -= least_gram_share * exact(row, column);
    }
  }
  try {
    const BandFactors definite(margin);
    return true;
  } catch (const NumericalError&) {
    return false;
  }
}

class RuleBuilder {
 public:
  explicit RuleBuilder(const KnotVector& space)
      : degree_(space.degree()), gauss_(gauss_rule({0.0, 1.0}, degree_ + 1)) {
    for (const double knot : space.knots()) {
      if (breaks_.empty() || breaks_.back().first != knot) breaks_.emplace_back(knot, 0);
      ++breaks_.back().second;
    }
  }

  Rule build() {
    // Derivatives jump where the basis is only continuous, so no block spans such a knot.
    Index begin = 0;
    for (Index end = 1; end < static_cast<Index>(breaks_.size()); ++end) {
      if (breaks_[end].second < degree_) continue;
      add_blocks(begin, end, divide_up(end - begin, 2 * points_per_block / (degree_ + 1)));
      begin = end;
    }
    snap_to_breaks();
    return std::move(rule_);
  }

 private:
  /// Many points are knots but for round-off. On the knot they all fall to the element on its
  /// right, which keeps the kernels' loops regular.
  void snap_to_breaks() {
    auto next = breaks_.begin();
    for (double& point : rule_.points) {
      while (next + 1 != breaks_.end() && next->first < point) ++next;
      if (next->second < degree_ && next->first - point < 1e-13 * (next->first - (next - 1)->first))
        point = next->first;
    }
  }

  /// Cuts the elements into at least `count` blocks, symmetrically about their middle.
  void add_blocks(Index begin, Index end, Index count) {
    const Index elements = end - begin;
    if (elements % 2 == 1 && count % 2 == 0) ++count;
    const auto cut = [&](Index block) {
      return 2 * block <= count ? begin + even_cut(elements, count, block)
                                : end - even_cut(elements, count, count - block);
    };
    for (Index block = 0; block < count; ++block) add_block(cut(block), cut(block + 1));
  }

  void add_block(Index begin, Index end) {
    const double left = breaks_[begin].first;
    const double right = breaks_[end].first;
    if (end - begin == 1) return rule_.append(gauss_, left, right);

    Breaks unit(breaks_.begin() + begin, breaks_.begin() + end + 1);
    for (auto& entry : unit) entry.first = (entry.first - left) / (right - left);
    const double round_off = 4 * std::numeric_limits<double>::epsilon() *
                             std::max(std::abs(left), std::abs(right)) / (right - left);
    if (const std::optional<Rule> found = unit_rule(unit, round_off)) {
      rule_.append(*found, left, right);
    } else {
      add_blocks(begin, end, 2);
    }
  }

  /// Most blocks repeat an earlier one, up to the round-off in their knots.
  std::optional<Rule> unit_rule(Breaks unit, double round_off) {
    unit.front().second = unit.back().second = 0;
    const auto same = [&](const auto& a, const auto& b) {
      return a.second == b.second && std::abs(a.first - b.first) <= round_off;
    };
    for (const auto& [breaks, rule] : known_) {
      if (std::equal(breaks.begin(), breaks.end(), unit.begin(), unit.end(), same)) return rule;
    }
    const int exactness = 2 * degree_ - 1;
    std::optional<Rule> rule = spline_gauss_rule(open_knots(unit, exactness, degree_), exactness);
    if (rule && !controls_every_spline({degree_, open_knots(unit, degree_, 0)}, *rule)) {
      rule.reset();
    }
    if (known_.size() == 16) known_.erase(known_.begin());
    known_.emplace_back(std::move(unit), rule);
    return rule;
  }

  int degree_;
  Rule gauss_;
  Breaks breaks_;
  std::vector<std::pair<Breaks, std::optional<Rule>>> known_;
  Rule rule_;
};

}  // namespace

Rule reduced_rule(const KnotVector& knots) {
  return RuleBuilder(knots).build();
}

}  // namespace dualdyn
