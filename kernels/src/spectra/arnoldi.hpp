#pragma once

#include "algebra/operator.hpp"
#include "fields/field_algebra.hpp"

namespace dualdyn {

inline constexpr int arnoldi_vectors = 24;

/// The largest magnitude among the eigenvalues of P A, where that is not self-adjoint.
double spectral_radius(const FieldAlgebra& algebra, Operator& matrix, InverseMass& inverse_mass);

}  // namespace dualdyn
