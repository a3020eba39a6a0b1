#pragma once

#include "algebra/operator.hpp"
#include "fields/field_algebra.hpp"

namespace dualdyn {

/// The largest eigenvalue of P A, by Lanczos' method. It approaches from below: to round-off on
/// small models, and on large ones until ten more iterations gain less than 1e-4. A `rough`
/// tolerance replaces both.
double largest_eigenvalue(const FieldAlgebra& algebra, Operator& matrix, InverseMass& inverse_mass,
                          double rough = 0.0);

}  // namespace dualdyn
