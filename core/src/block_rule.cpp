#include "block_rule.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include <dualdyn/error.hpp>

#include "box.hpp"

namespace dualdyn {
namespace {

class RuleBuilder {
 public:
  RuleBuilder(const KnotVector& space, const BlockRecipe& recipe)
      : recipe_(recipe),
        degree_(space.degree()),
        gauss_(gauss_rule({0.0, 1.0}, degree_ + 1 - recipe.fewer_alone)) {
    for (const double knot : space.knots()) {
      if (breaks_.empty() || breaks_.back().first != knot) breaks_.emplace_back(knot, 0);
      ++breaks_.back().second;
    }
  }

  Rule build() {
    Index begin = 0;
    for (Index end = 1; end < static_cast<Index>(breaks_.size()); ++end) {
      if (breaks_[end].second < recipe_.ending_multiplicity) continue;
      add_blocks(begin, end, divide_up(end - begin, recipe_.most_elements));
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
    std::optional<Rule> rule = recipe_.find(unit);
    if (known_.size() == 16) known_.erase(known_.begin());
    known_.emplace_back(std::move(unit), rule);
    return rule;
  }

  const BlockRecipe& recipe_;
  int degree_;
  Rule gauss_;
  Breaks breaks_;
  std::vector<std::pair<Breaks, std::optional<Rule>>> known_;
  Rule rule_;
};

}  // namespace

std::vector<double> open_knots(const Breaks& breaks, int degree, int extra) {
  std::vector<double> knots(degree + 1, breaks.front().first);
  for (std::size_t b = 1; b + 1 < breaks.size(); ++b) {
    knots.insert(knots.end(), breaks[b].second + extra, breaks[b].first);
  }
  knots.insert(knots.end(), degree + 1, breaks.back().first);
  return knots;
}

bool controls_every_spline(const KnotVector& space, const Rule& rule, double share) {
  const BandMatrix exact = gram_matrix(space, gauss_rule(space));
  BandMatrix margin = gram_matrix(space, rule);
  for (Index row = 0; row < exact.size(); ++row) {
    for (Index column = exact.begin(row); column < exact.end(row); ++column) {
      margin.at(row, column) -= share * exact(row, column);
    }
  }
  try {
    const BandFactors definite(margin);
    return true;
  } catch (const NumericalError&) {
    return false;
  }
}

Rule rule_of_blocks(const KnotVector& knots, const BlockRecipe& recipe) {
  return RuleBuilder(knots, recipe).build();
}

}  // namespace dualdyn
