#pragma once

#include <dualdyn/knot_vector.hpp>

#include "quadrature.hpp"

namespace dualdyn {

/// Moves the points and weights near the ends of a sparse, symmetric rule, so that it errs less on
/// the products of B-splines and resolved waves. The knots must be evenly spaced from 0 to 1. The
/// rule must be exact for polynomials of degree 2p + 1, and stays so.
Rule tuned_for_waves(const KnotVector& knots, const Rule& rule);

}  // namespace dualdyn
