#pragma once

#include <vector>

#include <dualdyn/knot_vector.hpp>

#include "band_matrix.hpp"

namespace dualdyn {

/// Rising points and their weights in one direction.
struct Rule {
  std::vector<double> points;
  std::vector<double> weights;

  Index size() const { return static_cast<Index>(points.size()); }

  /// Appends a rule for [0, 1], mapped to [left, right].
  void append(const Rule& unit, double left, double right);
};

/// Gauss and Legendre's rule with `count` points between each two neighbouring breaks.
Rule gauss_rule(const std::vector<double>& breaks, int count);

/// degree + 1 Gauss points per element: exact for the Gram matrix.
Rule gauss_rule(const KnotVector& knots);

/// About (degree + 1) / 2 points per element, with positive weights: on blocks of elements, the
/// generalised Gauss rule for splines of degree 2p - 1 that are as smooth as the derivatives of the
/// basis. Falls back on degree + 1 Gauss points where that would be unsafe. Mirrored knots give the
/// mirrored rule.
Rule reduced_rule(const KnotVector& knots);

/// About 1.25 points per element at the degrees 5 to 8, or 1.75 on up to ten elements; 2.25 at
/// degree 4, and the reduced rule below that. It is not exact for any product of splines, but
/// smooth ones are so nearly band-limited that it integrates mass and stiffness well. Mirrored
/// knots give the mirrored rule.
Rule lean_rule(const KnotVector& knots);

/// The rule of the pressure: 1.5 points per element, or 1 at degree 1. That is few enough not to
/// lock. It is the generalised Gauss rule for splines of degree p + 1 that are as smooth as the
/// derivatives of the basis. With fewer points, a high pressure would feed on the errors in the
/// volume. An element that is a block by itself has p Gauss points, or p + 1 if it is the only one.
Rule sparse_rule(const KnotVector& knots);

/// The rule of a shell, with (degree + 1) / 2 points per element too: that for splines of degree
/// 2p - 2 that are as smooth as the second derivatives of the basis. At degree 2 it has two Gauss
/// points. Mirrored knots give the mirrored rule.
Rule shell_rule(const KnotVector& knots);

/// The sums over the rule of (function i) (function j), either of which may be differentiated.
BandMatrix gram_matrix(const KnotVector& knots, const Rule& rule, bool row_slope = false,
                       bool column_slope = false);

}  // namespace dualdyn
