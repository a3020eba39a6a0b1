#include "cut_element.hpp"

#include <algorithm>
#include <cmath>
#include <queue>
#include <utility>

#include <dualdyn/error.hpp>

#include "row_map.hpp"

namespace dualdyn {
namespace {

/// Four or more Gauss points integrate this to 1e-9.
constexpr double most_phase_of_piece = 1.0;

/// Of the integral of the magnitude: the doubt at which cutting ends.
constexpr double negligible_doubt = 1e-11;

/// Up to this they get two digits or more.
constexpr double most_phase_of_sampled_piece = 6.0;

struct Piece {
  Cell cell;
  double doubt = 0.0;  ///< its share of the element times the field's range; 0 if smooth
  double least = 0.0;  ///< its share times the field's least magnitude
  bool kinks = false;
  CutBalance balance{};

  bool operator<(const Piece& other) const { return doubt < other.doubt; }
};

class Cutter {
 public:
  Cutter(const Patch& patch, const Cell& element, const VectorFunction& field)
      : patch_(patch), element_(element), interior_(element.inset(1e-10)), field_(field) {}

  /// It may end early once the balance suffices.
  std::vector<Piece> cut(Index most_cuts, bool until_sufficient = false) {
    std::priority_queue<Piece> open;
    double known = 0.0;
    const auto count = [&](double sign, const Piece& piece) {
      known += sign * piece.least;
      balance_.found += sign * piece.balance.found;
      balance_.in_doubt += sign * piece.balance.in_doubt;
    };
    open.push(judge(element_));
    count(1, open.top());
    for (Index cuts = 0; cuts < most_cuts && open.top().doubt > negligible_doubt * known; ++cuts) {
      if (until_sufficient && 2 * balance_.in_doubt < balance_.found) break;
      const Piece piece = open.top();
      open.pop();
      count(-1, piece);
      for (const Piece& half : best_halves(piece)) {
        count(1, half);
        open.push(half);
      }
    }
    std::vector<Piece> pieces;
    for (; !open.empty(); open.pop()) pieces.push_back(open.top());
    return pieces;
  }

  const CutBalance& balance() const { return balance_; }

 private:
  Piece judge(const Cell& cell) const {
    // A jump on the element's own border is none of its concern.
    Cell inside;
    for (int d = 0; d < 3; ++d) {
      inside.from[d] = std::clamp(cell.from[d], interior_.from[d], interior_.to[d]);
      inside.to[d] = std::clamp(cell.to[d], interior_.from[d], interior_.to[d]);
    }
    const Variation found = variation_on(field_, patch_, inside);
    const double share = cell.share_of(element_);
    bool settled = found.is_smooth(most_phase_of_piece);
    for (int d = 0; d < 3; ++d)
      settled = settled || (cell.width(d) > 0.0 && cell.width(d) < 1e-12 * element_.width(d));
    Piece piece{cell, settled ? 0.0 : share * (found.high - found.low), share * found.low,
                found.kinks};
    // A pole has no bound, and is followed until its piece is negligible.
    if (!std::isfinite(found.high)) return piece;
    const bool sampled = settled || (!found.jumps && found.phase <= most_phase_of_sampled_piece &&
                                     (!found.kinks || found.low > 0.0));
    piece.balance = sampled ? CutBalance{share * (found.low + found.high) / 2, 0.0}
                            : CutBalance{piece.least, piece.doubt};
    return piece;
  }

  /// In the direction that removes most doubt. If none removes any, in one along which the trouble
  /// lies alone, or else in the widest. The field may not vary at all in a direction that has never
  /// removed any, so that one counts as far narrower.
  std::array<Piece, 2> best_halves(const Piece& piece) {
    std::array<Piece, 2> best;
    double highest = -1.0;
    const std::array<bool, 3> gained = gained_;
    for (int d = 0; d < 3; ++d) {
      if (piece.cell.width(d) <= 0.0) continue;
      // Even cuts would meet a slanted edge alike in all pieces, and the errors would add up.
      const double scatter = 1e5 * piece.cell.at(d, 0.37) / element_.width(d) + 0.3 * d;
      const auto [lower, upper] =
          piece.cell.halves(d, 0.45 + 0.1 * (scatter - std::floor(scatter)));
      const std::array halves{judge(lower), judge(upper)};
      const double gain = 1 - (halves[0].doubt + halves[1].doubt) / piece.doubt;
      gained_[d] = gained_[d] || gain > 0.3;
      const bool idle = !gained[d] && gained[(d + 1) % 3] && gained[(d + 2) % 3];
      const double width = piece.cell.width(d) / element_.width(d) * (idle ? 0.01 : 1.0);
      const double merit =
          gain > 0.3 ? 4 + gain : (is_smooth_across(piece.cell, d) ? 2 : 0) + width;
      if (merit > std::exchange(highest, std::max(highest, merit))) best = halves;
    }
    return best;
  }

  bool is_smooth_across(Cell slice, int direction) const {
    slice.from[direction] = slice.to[direction] = slice.at(direction, 0.382);
    return variation_on(field_, patch_, slice).is_smooth(most_phase_of_piece);
  }

  const Patch& patch_;
  Cell element_;
  Cell interior_;
  const VectorFunction& field_;
  CutBalance balance_;
  std::array<bool, 3> gained_{};
};

BasisTable lagrange_table(const std::vector<double>& nodes, const std::vector<double>& points) {
  BasisTable table;
  table.order = static_cast<int>(nodes.size());
  table.first.assign(points.size(), 0);
  table.values.assign(points.size() * nodes.size(), 1.0);
  for (std::size_t k = 0; k < table.values.size(); ++k) {
    const double own = nodes[k % nodes.size()];
    for (const double other : nodes) {
      if (other != own) table.values[k] *= (points[k / nodes.size()] - other) / (own - other);
    }
  }
  return table;
}

/// Adds the piece's integrals with the Lagrange polynomials to `terms`, and returns that of the
/// magnitude.
double add_piece(const Patch& patch, const Grid& grid, const Piece& piece,
                 const std::function<Quad(const MappedPoint&)>& integrand,
                 std::vector<Quad>& terms) {
  static const std::array<Rule, 3> units{gauss_rule({0.0, 1.0}, 2), gauss_rule({0.0, 1.0}, 4),
                                         gauss_rule({0.0, 1.0}, 7)};
  std::array<Rule, 3> rules;
  BasisTables geometry;
  BasisTables lagrange;
  for (int d = 0; d < 3; ++d) {
    if (piece.cell.width(d) > 0.0) {
      const int kind = piece.kinks ? 0 : grid.rules[d].size() <= 5 ? 1 : 2;
      rules[d].append(units[kind], piece.cell.from[d], piece.cell.to[d]);
    } else {
      rules[d] = grid.rules[d];
    }
    if (d < patch.dimension()) geometry[d] = BasisTable(patch.knots()[d], rules[d].points);
    lagrange[d] = lagrange_table(grid.rules[d].points, rules[d].points);
  }
  const Box points = whole({rules[0].size(), rules[1].size(), rules[2].size()});
  RowMap map(patch, geometry, points);
  double magnitude = 0.0;
  const std::vector<Quad> sums = sum_against_basis(lagrange, points, [&](const Index3& at) {
    Quad term{};
    add_scaled(term, rules[0].weights[at[0]] * rules[1].weights[at[1]] * rules[2].weights[at[2]],
               integrand(map(at)));
    magnitude += std::abs(term[0]) + std::abs(term[1]) + std::abs(term[2]);
    return term;
  });
  for (std::size_t i = 0; i < sums.size(); ++i) add_scaled(terms[i], 1.0, sums[i]);
  return magnitude;
}

}  // namespace

Index cuts_of_element(bool load_moves, Index rough) {
  return std::max<Index>(30, (load_moves ? 400 : 60'000) / std::max<Index>(rough, 1));
}

CutBalance cut_balance(const Patch& patch, const Cell& element, const VectorFunction& field,
                       Index most_cuts) {
  Cutter cutter(patch, element, field);
  cutter.cut(most_cuts, true);
  return cutter.balance();
}

std::vector<Quad> missing_terms(const Patch& patch, const Grid& grid, const Cell& element,
                                const VectorFunction& field,
                                const std::function<Quad(const MappedPoint&)>& integrand,
                                const CutEffort& effort) {
  const std::vector<Piece> pieces = Cutter(patch, element, field).cut(effort.most_cuts);
  if (pieces.size() == 1) return {};
  std::vector<Quad> terms(product(grid.size()), Quad{});
  double magnitude = 0.0;
  try {
    for (const Piece& piece : pieces) magnitude += add_piece(patch, grid, piece, integrand, terms);
  } catch (const InputError&) {
    return {};
  }
  // The Gauss points are judged by the total and by its first moments.
  std::array<Quad, 4> moments{};
  RowMap map(patch, grid.geometry, whole(grid.size()));
  for_each_index(whole(grid.size()), [&](const Index3& at) {
    Quad& term = terms[flatten(at, grid.size())];
    add_scaled(term, -grid.weight(at), integrand(map(at)));
    add_scaled(moments[3], 1.0, term);
    for (int d = 0; d < 3; ++d) {
      if (element.width(d) <= 0.0) continue;
      const double arm = (grid.rules[d].points[at[d]] - element.at(d, 0.5)) / element.width(d);
      add_scaled(moments[d], arm, term);
    }
  });
  for (const Quad& moment : moments) {
    for (const double entry : moment) {
      if (std::abs(entry) > effort.tolerance * magnitude) return terms;
    }
  }
  return {};
}

}  // namespace dualdyn
