#include "bspline.hpp"

#include <algorithm>
#include <numeric>

namespace dualdyn {

Index first_bspline(const std::vector<double>& knots, int degree, double x) {
  const auto inner = knots.begin() + degree + 1;
  return std::upper_bound(inner, knots.end() - degree - 1, x) - inner;
}

void evaluate_bsplines(const std::vector<double>& knots, int degree, Index first, double x,
                       double* values, double* slopes) {
  // Cox and de Boor's recurrence: each function of degree k - 1 feeds two of degree k.
  const double* span = &knots[first + degree];
  values[0] = 1.0;
  for (int k = 1; k <= degree; ++k) {
    double rising = 0.0;
    double previous = 0.0;
    for (int j = 0; j < k; ++j) {
      const double left = span[j + 1 - k];
      const double right = span[j + 1];
      const double share = values[j] / (right - left);
      values[j] = rising + (right - x) * share;
      slopes[j] = k * (previous - share);
      rising = (x - left) * share;
      previous = share;
    }
    values[k] = rising;
    slopes[k] = k * previous;
  }
}

std::vector<double> bspline_integrals(const std::vector<double>& knots, int degree) {
  std::vector<double> integrals(knots.size() - degree - 1);
  for (std::size_t i = 0; i < integrals.size(); ++i) {
    integrals[i] = (knots[i + degree + 1] - knots[i]) / (degree + 1);
  }
  return integrals;
}

std::vector<double> greville_points(const std::vector<double>& knots, int degree) {
  std::vector<double> points(knots.size() - degree - 1);
  for (std::size_t i = 0; i < points.size(); ++i) {
    points[i] = std::accumulate(&knots[i + 1], &knots[i + 1] + degree, 0.0) / degree;
  }
  return points;
}

BasisTable::BasisTable(const KnotVector& knots, const std::vector<double>& points)
    : order(knots.degree() + 1),
      first(points.size()),
      values(points.size() * order),
      slopes(points.size() * order) {
  for (std::size_t q = 0; q < points.size(); ++q) {
    first[q] = first_bspline(knots.knots(), knots.degree(), points[q]);
    evaluate_bsplines(knots.knots(), knots.degree(), first[q], points[q], &values[q * order],
                      &slopes[q * order]);
  }
}

}  // namespace dualdyn
