#include "refinement.hpp"

#include <algorithm>
#include <array>
#include <numeric>
#include <utility>

#include <dualdyn/error.hpp>

#include "box.hpp"
#include "bspline.hpp"
#include "message.hpp"

namespace dualdyn {
namespace {

using Shares = std::array<double, max_degree + 1>;

void check_nested(const KnotVector& coarse, const KnotVector& fine, int direction) {
  const std::vector<double> needed = coarse.elevated(fine.degree()).knots();
  if (coarse.front() != fine.front() || coarse.back() != fine.back() ||
      !std::includes(fine.knots().begin(), fine.knots().end(), needed.begin(), needed.end())) {
    throw InputError(message("the new knots in direction ", direction_name(direction),
                             " do not contain the old space"));
  }
}

/// The shares of the coarse coefficients from `first` on in fine coefficient `row`.
///
/// That coefficient is the blossom at its P inner knots, and the blossom of a polynomial of degree
/// p < P is the mean over all p of those. sums[k] adds up the Oslo recurrence over all choices of k
/// knots among those seen so far.
Shares refinement_row(const KnotVector& coarse, const KnotVector& fine, Index row, Index first) {
  const int degree = coarse.degree();
  const double* span = &coarse.knots()[first + degree];
  std::array<Shares, max_degree + 1> sums{};
  sums[0][0] = 1.0;
  for (int seen = 1; seen <= fine.degree(); ++seen) {
    const double x = fine.knots()[row + seen];
    for (int k = std::min(seen, degree); k >= 1; --k) {
      for (int j = 0; j < k; ++j) {
        const double along = (x - span[j + 1 - k]) / (span[j + 1] - span[j + 1 - k]);
        sums[k][j] += (1.0 - along) * sums[k - 1][j];
        sums[k][j + 1] += along * sums[k - 1][j];
      }
    }
  }
  Shares shares = sums[degree];
  const double choices = std::accumulate(shares.begin(), shares.end(), 0.0);
  for (double& share : shares) share /= choices;
  return shares;
}

}  // namespace

std::vector<double> refine_coefficients(const std::vector<KnotVector>& coarse,
                                        const std::vector<KnotVector>& fine,
                                        std::vector<double> coefficients, const Box& wanted) {
  Index inner = 1;
  for (std::size_t d = 0; d < coarse.size(); ++d) {
    check_nested(coarse[d], fine[d], static_cast<int>(d));
    const Index outer = static_cast<Index>(coefficients.size()) / (inner * coarse[d].size());
    const Index rows = wanted.size()[d];
    std::vector<double> refined(outer * rows * inner);
    for (Index row = wanted.begin[d]; row < wanted.end[d]; ++row) {
      const Index first =
          first_bspline(coarse[d].knots(), coarse[d].degree(), fine[d].knots()[row]);
      const Shares shares = refinement_row(coarse[d], fine[d], row, first);
      for_each_index(whole({inner, coarse[d].degree() + 1, outer}), [&](const Index3& at) {
        const auto [i, j, k] = at;
        refined[i + inner * (row - wanted.begin[d] + rows * k)] +=
            shares[j] * coefficients[i + inner * (first + j + coarse[d].size() * k)];
      });
    }
    coefficients = std::move(refined);
    inner *= rows;
  }
  return coefficients;
}

ControlNet refine_net(const Patch& patch, const std::vector<KnotVector>& fine, const Box& wanted) {
  const bool rational = !patch.weights().empty();
  ControlNet net;
  if (rational) net.weights = refine_coefficients(patch.knots(), fine, patch.weights(), wanted);
  for (int d = 0; d < patch.space_dimension(); ++d) {
    std::vector<double> weighted(patch.control_points().size());
    for (std::size_t i = 0; i < weighted.size(); ++i)
      weighted[i] = patch.control_points()[i][d] * (rational ? patch.weights()[i] : 1.0);
    weighted = refine_coefficients(patch.knots(), fine, std::move(weighted), wanted);
    net.points.resize(weighted.size(), Point{});
    for (std::size_t i = 0; i < weighted.size(); ++i)
      net.points[i][d] = weighted[i] / (rational ? net.weights[i] : 1.0);
  }
  return net;
}

}  // namespace dualdyn
