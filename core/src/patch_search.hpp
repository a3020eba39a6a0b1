#pragma once

#include <algorithm>
#include <utility>
#include <vector>

#include "geometry.hpp"

namespace dualdyn {

/// A parameter, from 0 to 1, with the value of a cost there.
struct Candidate {
  double cost = 0.0;
  Point parameter{};

  bool operator<(const Candidate& other) const { return cost < other.cost; }
};

/// The `count` samples of the patch at which `cost` of the MappedPoint is least, in rising order.
/// Each is the best of its own block of 3 x 3 x 3 samples, so that they do not crowd in one valley.
template <class Cost>
std::vector<Candidate> best_samples(const Patch& patch,
                                    const std::array<std::vector<double>, 3>& points,
                                    std::size_t count, const Cost& cost) {
  const BasisTables tables = tabulate(patch.knots(), points);
  const Index3 size{tables[0].size(), tables[1].size(), tables[2].size()};
  const Index3 blocks{divide_up(size[0], 3), divide_up(size[1], 3), 1};
  GridMap map(patch, tables, whole(size));
  std::vector<Candidate> best;
  for (Index k = 0; k < size[2]; k += 3) {
    const std::size_t kept = best.size();
    best.resize(kept + product(blocks), Candidate{HUGE_VAL, {}});
    for_each_index({{0, 0, k}, {size[0], size[1], std::min(size[2], k + 3)}},
                   [&](const Index3& at) {
                     Candidate& candidate = best[kept + flatten({at[0] / 3, at[1] / 3, 0}, blocks)];
                     const double value = cost(map(at));
                     if (!(value < candidate.cost)) return;
                     candidate.cost = value;
                     for (int d = 0; d < patch.dimension(); ++d) {
                       const KnotVector& knots = patch.knots()[d];
                       candidate.parameter[d] =
                           (points[d][at[d]] - knots.front()) / (knots.back() - knots.front());
                     }
                   });
    std::stable_sort(best.begin(), best.end());
    best.resize(std::min(best.size(), count));
  }
  return best;
}

}  // namespace dualdyn
