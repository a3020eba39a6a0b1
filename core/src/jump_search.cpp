#include "jump_search.hpp"

#include <algorithm>
#include <cmath>
#include <queue>
#include <tuple>
#include <vector>

#include "cell.hpp"

namespace dualdyn {
namespace {

constexpr int most_cells = 400;

/// The ends, and the knots at which the basis is only continuous.
std::vector<double> kinks_of(const KnotVector& knots) {
  std::vector<double> kinks;
  for (const double knot : knots.breaks()) {
    const auto [first, last] = std::equal_range(knots.knots().begin(), knots.knots().end(), knot);
    if (last - first >= knots.degree()) kinks.push_back(knot);
  }
  return kinks;
}

struct Suspect {
  Cell cell;
  int depth = 0;
  double spread = 0.0;  ///< of the values at its corners, relative to the largest
  Point corner{};

  /// A cell whose corners differ is followed down. Any other waits for the larger ones.
  bool operator<(const Suspect& other) const {
    const auto rank = [](const Suspect& own) {
      const bool differs = own.spread > 0.01;
      return std::tuple(differs, differs ? own.depth : -own.depth);
    };
    return rank(*this) < rank(other);
  }
};

Suspect examine(const Function& function, const Patch& patch, const Cell& cell, int depth) {
  Suspect suspect{cell, depth};
  double low = HUGE_VAL;
  double high = -HUGE_VAL;
  for (int corner = 0; corner < 1 << patch.dimension(); ++corner) {
    Cell point = cell;
    for (int d = 0; d < 3; ++d) point.from[d] = point.to[d] = cell.at(d, corner >> d & 1);
    suspect.corner = extent_of(patch, point).low;
    const double value = function(suspect.corner);
    low = std::min(low, value);
    high = std::max(high, value);
  }
  if (high > low) suspect.spread = (high - low) / std::max(high, -low);
  return suspect;
}

std::optional<Point> search(const Function& function, const Patch& patch, const Cell& region) {
  std::priority_queue<Suspect> open;
  const auto consider = [&](const Cell& cell, int depth) {
    // Two cells must not both leave out a jump on the border between them.
    const Extent extent = extent_of(patch, cell.inset(depth > 0 ? -1e-7 : 0.0));
    if (function.enclosure()->over(extent.low, extent.high).jumps)
      open.push(examine(function, patch, cell, depth));
  };
  consider(region, 0);
  for (int count = 0; count < most_cells && !open.empty(); ++count) {
    const Suspect suspect = open.top();
    open.pop();
    if (suspect.depth >= 24 * patch.dimension()) {
      if (suspect.spread > 0.01) return suspect.corner;
      continue;
    }
    for (const Cell& half : suspect.cell.halves(suspect.depth % patch.dimension()))
      consider(half, suspect.depth + 1);
  }
  return std::nullopt;
}

}  // namespace

std::optional<Point> find_jump(const Function& function, const Patch& patch) {
  if (function.enclosure() == nullptr) return std::nullopt;
  std::array<std::vector<double>, 3> kinks{{{0.0, 0.0}, {0.0, 0.0}, {0.0, 0.0}}};
  Index3 regions{1, 1, 1};
  for (int d = 0; d < patch.dimension(); ++d) {
    kinks[d] = kinks_of(patch.knots()[d]);
    regions[d] = static_cast<Index>(kinks[d].size()) - 1;
  }
  for (Index i = 0; i < product(regions); ++i) {
    Cell region;
    for (int d = 0; d < 3; ++d) {
      region.from[d] = kinks[d][unflatten(i, regions)[d]];
      region.to[d] = kinks[d][unflatten(i, regions)[d] + 1];
    }
    if (const auto found = search(function, patch, region.inset(1e-5))) return found;
  }
  return std::nullopt;
}

}  // namespace dualdyn
