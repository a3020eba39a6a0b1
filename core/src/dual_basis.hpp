#pragma once

#include <vector>

#include <dualdyn/knot_vector.hpp>

#include "band_matrix.hpp"

namespace dualdyn {

/// The matrix S_q of Chui, He and Stöckler's approximate duals: a symmetric positive definite
/// approximation of the inverse Gram matrix G with q = `reproduction` off-diagonals, such that
/// S_q G leaves the polynomials up to degree q unchanged. 0 <= q <= degree.
BandMatrix approximate_dual(const KnotVector& knots, int reproduction);

/// diag(d) S diag(d), with the d that makes its product with the positive `masses` 1.
BandMatrix balanced(BandMatrix dual, const KnotVector& knots, const std::vector<double>& masses);

/// Condenses the first and the last function out of S where they are fixed: C - Bᵀ A⁻¹ B.
/// The size stays, with zeros in the fixed rows and columns, and the band does not grow.
BandMatrix condensed(BandMatrix dual, bool lower_fixed, bool upper_fixed);

}  // namespace dualdyn
