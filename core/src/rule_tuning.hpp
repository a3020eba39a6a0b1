#pragma once

#include <dualdyn/knot_vector.hpp>

#include "quadrature.hpp"

namespace dualdyn {

/// Moves the points and weights near the ends of a sparse, symmetric rule, so that it errs less on
/// the products of B-splines and resolved waves. The knots must be evenly spaced from 0 to 1. The
/// result is exact for polynomials of degree 2p + 1, which the rule must be nearly.
Rule tuned_for_waves(const KnotVector& knots, const Rule& rule);

}  // namespace dualdyn
