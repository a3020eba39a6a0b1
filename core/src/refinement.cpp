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
                                        std::vector<double> coefficients) {
  if (coarse.size() != fine.size()) {
    throw InputError(message("expected ", coarse.size(), " knot vectors, found ", fine.size()));
  }
  Index inner = 1;
  for (std::size_t d = 0; d < coarse.size(); ++d) {
    check_nested(coarse[d], fine[d], static_cast<int>(d));
    const Index outer = static_cast<Index>(coefficients.size()) / (inner * coarse[d].size());
    std::vector<double> refined(outer * fine[d].size() * inner);
    for (Index row = 0; row < fine[d].size(); ++row) {
      const Index first =
          first_bspline(coarse[d].knots(), coarse[d].degree(), fine[d].knots()[row]);
      const Shares shares = refinement_row(coarse[d], fine[d], row, first);
      for_each_index(whole({inner, coarse[d].degree() + 1, outer}), [&](const Index3& at) {
        const auto [i, j, k] = at;
        refined[i + inner * (row + fine[d].size() * k)] +=
            shares[j] * coefficients[i + inner * (first + j + coarse[d].size() * k)];
      });
    }
    coefficients = std::move(refined);
    inner *= fine[d].size();
  }
  return coefficients;
}

}  // namespace dualdyn
