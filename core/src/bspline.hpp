#pragma once

#include <vector>

#include <dualdyn/knot_vector.hpp>

namespace dualdyn {

/// The first of the degree + 1 B-splines that live at x. A knot belongs to the span on its right,
/// and what lies outside to the nearest span.
Index first_bspline(const std::vector<double>& knots, int degree, double x);

/// Writes the values and first derivatives at x of the degree + 1 B-splines from `first` on.
/// Any degree from 1 is allowed, since quadrature needs those beyond max_degree.
void evaluate_bsplines(const std::vector<double>& knots, int degree, Index first, double x,
                       double* values, double* slopes);

/// The integral of each B-spline.
std::vector<double> bspline_integrals(const std::vector<double>& knots, int degree);

/// The Greville abscissae: the coefficients of the identity.
std::vector<double> greville_points(const std::vector<double>& knots, int degree);

/// The B-splines of one direction at a rising list of points.
struct BasisTable {
  /// The table of a direction beyond the dimension: the constant 1 at one point.
  BasisTable() = default;
  BasisTable(const KnotVector& knots, const std::vector<double>& points);

  int order = 1;                    ///< functions per point: degree + 1
  std::vector<Index> first{0};      ///< per point
  std::vector<double> values{1.0};  ///< `order` per point
  std::vector<double> slopes{0.0};  ///< likewise

  Index size() const { return static_cast<Index>(first.size()); }
  const double* value(Index point) const { return &values[point * order]; }
  const double* slope(Index point) const { return &slopes[point * order]; }
};

}  // namespace dualdyn
