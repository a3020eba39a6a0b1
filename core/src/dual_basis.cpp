#include "dual_basis.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

#include <dualdyn/error.hpp>

#include "bspline.hpp"
#include "message.hpp"

namespace dualdyn {
namespace {

// The sums below cancel by several digits at high degrees.
using Wide = long double;

/// n (n - 1) ... (n - count + 1)
Wide falling_factorial(int n, int count) {
  Wide result = 1;
  for (int k = 0; k < count; ++k) result *= n - k;
  return result;
}

/// F_v: over all sets of v = `pairs` disjoint pairs of the `count` numbers, the sum of the product
/// of their squared differences.
///
/// Expanding (a - b)² = a² - 2ab + b² gives each number the power 2, 1 or 0. sums[s][l] is the sum
/// of all products of s squares and l first powers of distinct numbers; counting the ways to pair
/// those off gives its factor.
Wide pair_products(const double* x, int count, int pairs) {
  const Wide mean = std::accumulate(x, x + count, Wide{0}) / count;
  std::array<std::array<Wide, 2 * max_degree + 1>, max_degree + 1> sums;
  for (int s = 0; s <= pairs; ++s) std::fill_n(sums[s].begin(), 2 * (pairs - s) + 1, Wide{0});
  sums[0][0] = 1;
  for (int i = 0; i < count; ++i) {
    const Wide centred = x[i] - mean;
    for (int s = pairs; s >= 0; --s) {
      for (int l = 2 * (pairs - s); l >= 0; --l) {
        if (s > 0) sums[s][l] += centred * centred * sums[s - 1][l];
        if (l > 0) sums[s][l] += centred * sums[s][l - 1];
      }
    }
  }
  Wide total = 0;
  Wide mixed_factor = 1;  // (-2)^m (2m - 1)!!
  for (int mixed = 0; mixed <= pairs; ++mixed) {
    const int squares = pairs - mixed;
    const int singles = 2 * mixed;
    total += mixed_factor * falling_factorial(count - squares - singles, squares) *
             sums[squares][singles];
    mixed_factor *= -2 * (singles + 1);
  }
  return total;
}

/// Adds the term of column j of D_{p+1} ... D_{p+v} to S.
void add_difference_term(const KnotVector& space, int v, Index j, BandMatrix& dual) {
  const int p = space.degree();
  const double* knots = &space.knots()[j];
  std::array<Wide, max_degree + 1> column{1};
  for (int k = v; k >= 1; --k) {
    const int r = p + k;
    for (int i = v - k + 1; i >= 0; --i) {
      const Wide difference = column[i] - (i > 0 ? column[i - 1] : 0);
      column[i] = difference * r / (Wide{knots[i + r]} - knots[i]);
    }
  }
  const Wide beta = pair_products(knots + 1, p + v, v) /
                    (falling_factorial(p + v + 1, v) * falling_factorial(p + v, 2 * v));
  const Wide weight = beta * (p + v + 1) / (Wide{knots[p + v + 1]} - knots[0]);
  for (int a = 0; a <= v; ++a) {
    for (int b = 0; b <= v; ++b) {
      dual.at(j + a, j + b) += static_cast<double>(weight * (column[a] * column[b]));
    }
  }
}

void eliminate(BandMatrix& matrix, Index fixed) {
  const double pivot = matrix(fixed, fixed);
  for (Index row = matrix.begin(fixed); row < matrix.end(fixed); ++row) {
    for (Index column = matrix.begin(fixed); column < matrix.end(fixed); ++column) {
      if (row == fixed || column == fixed) continue;
      matrix.at(row, column) -= matrix(row, fixed) * matrix(fixed, column) / pivot;
    }
  }
  for (Index other = matrix.begin(fixed); other < matrix.end(fixed); ++other) {
    matrix.at(fixed, other) = 0.0;
    matrix.at(other, fixed) = 0.0;
  }
}

}  // namespace

BandMatrix approximate_dual(const KnotVector& knots, int reproduction) {
  if (reproduction < 0 || reproduction > knots.degree()) {
    throw InputError("scheme.reproduction",
                     message("must be 0 to the degree, ", knots.degree(), ", not ", reproduction));
  }
  BandMatrix dual(knots.size(), reproduction);
  for (int v = 0; v <= reproduction; ++v) {
    for (Index j = 0; j + v < knots.size(); ++j) add_difference_term(knots, v, j, dual);
  }
  return dual;
}

BandMatrix balanced(BandMatrix dual, const KnotVector& knots, const std::vector<double>& masses) {
  // Newton's method on y = d ∘ m, for S y = m / y. S turns the B-splines' integrals into ones.
  std::vector<double> y = bspline_integrals(knots.knots(), knots.degree());
  for (Index i = 0; i < dual.size(); ++i) y[i] = std::sqrt(y[i] * masses[i]);
  std::vector<double> change(y.size());
  for (int iteration = 0; iteration < 50; ++iteration) {
    BandMatrix hessian = dual;
    for (Index i = 0; i < dual.size(); ++i) {
      hessian.at(i, i) += masses[i] / (y[i] * y[i]);
      change[i] = masses[i] / y[i];
      for (Index j = dual.begin(i); j < dual.end(i); ++j) change[i] -= dual(i, j) * y[j];
    }
    BandFactors(hessian).solve(change.data(), 1, 1, 0);
    double largest = 0.0;
    for (Index i = 0; i < dual.size(); ++i) largest = std::max(largest, std::abs(change[i]) / y[i]);
    for (Index i = 0; i < dual.size(); ++i) y[i] += change[i] / std::max(1.0, 2 * largest);
    if (largest < 1e-10) break;
  }
  for (Index i = 0; i < dual.size(); ++i) {
    for (Index j = dual.begin(i); j < dual.end(i); ++j)
      dual.at(i, j) *= (y[i] / masses[i]) * (y[j] / masses[j]);
  }
  return dual;
}

BandMatrix condensed(BandMatrix dual, bool lower_fixed, bool upper_fixed) {
  if (lower_fixed) eliminate(dual, 0);
  if (upper_fixed) eliminate(dual, dual.size() - 1);
  return dual;
}

}  // namespace dualdyn
