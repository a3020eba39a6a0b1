#include "cell.hpp"

#include <algorithm>
#include <vector>

namespace dualdyn {
namespace {

using BlossomShares = std::array<double, max_degree + 1>;

/// The shares of a span's coefficients in Bézier point `k` of [from, to]: de Boor's recurrence for
/// the blossom at k times `to`, and `from` otherwise.
BlossomShares bezier_shares(const KnotVector& knots, Index first, double from, double to, int k) {
  const double* span = &knots.knots()[first + knots.degree()];
  BlossomShares shares{1.0};
  for (int level = 1; level <= knots.degree(); ++level) {
    const double x = level <= k ? to : from;
    for (int j = level - 1; j >= 0; --j) {
      const double along = (x - span[j + 1 - level]) / (span[j + 1] - span[j + 1 - level]);
      shares[j + 1] += along * shares[j];
      shares[j] *= 1.0 - along;
    }
  }
  return shares;
}

}  // namespace

Extent extent_of(const Patch& patch, const Cell& cell) {
  Box functions;
  for (int d = 0; d < patch.dimension(); ++d) {
    const KnotVector& knots = patch.knots()[d];
    const double below_end = std::max(cell.from[d], std::nextafter(cell.to[d], -HUGE_VAL));
    functions.begin[d] = first_bspline(knots.knots(), knots.degree(), cell.from[d]);
    functions.end[d] = first_bspline(knots.knots(), knots.degree(), below_end) + knots.degree() + 1;
  }
  thread_local std::vector<Quad> net;
  thread_local std::vector<Quad> next;
  net.clear();
  const Index3 all = basis_size(patch.knots());
  for_each_index(functions, [&](const Index3& at) {
    const Point& x = patch.control_points()[flatten(at, all)];
    const double weight = patch.weights().empty() ? 1.0 : patch.weights()[flatten(at, all)];
    net.push_back({weight * x[0], weight * x[1], weight * x[2], weight});
  });
  Index inner = 1;
  for (int d = 0; d < patch.dimension(); ++d) {
    const KnotVector& knots = patch.knots()[d];
    const Index order = functions.size()[d];
    if (order > knots.degree() + 1) {
      inner *= order;
      continue;
    }
    const Index outer = static_cast<Index>(net.size()) / (inner * order);
    const Index rows = cell.width(d) > 0.0 ? order : 1;
    next.assign(inner * rows * outer, Quad{});
    for (int row = 0; row < rows; ++row) {
      const BlossomShares shares =
          bezier_shares(knots, functions.begin[d], cell.from[d], cell.to[d], row);
      for_each_index(whole({inner, order, outer}), [&](const Index3& at) {
        const auto [i, j, k] = at;
        add_scaled(next[i + inner * (row + rows * k)], shares[j], net[i + inner * (j + order * k)]);
      });
    }
    net.swap(next);
    inner *= rows;
  }
  Extent extent;
  for (const Quad& x : net) extent.include({x[0] / x[3], x[1] / x[3], x[2] / x[3]});
  return extent;
}

Variation variation_on(const VectorFunction& field, const Patch& patch, const Cell& cell) {
  const Extent extent = extent_of(patch, cell);
  Variation all;
  double range = 0.0;
  for (const Function& function : field) {
    const std::optional<double> value = function.constant();
    const Variation own = function.enclosure() != nullptr
                              ? function.enclosure()->over(extent.low, extent.high)
                              : Variation{value.value_or(0.0), value.value_or(1.0)};
    all.low = std::max({all.low, own.low, -own.high});
    range = std::max(range, std::min(own.high - own.low, 1e150));
    all.phase = std::max(all.phase, own.phase);
    all.kinks = all.kinks || own.kinks;
    all.jumps = all.jumps || own.jumps;
  }
  all.high = all.low + range;
  return all;
}

}  // namespace dualdyn
