#pragma once

#include <functional>

#include "algebra/operator.hpp"
#include "fields/field_algebra.hpp"

namespace dualdyn {

/// The largest eigenvalue of P A, by Lanczos' method. It approaches from below: to round-off on
/// small models, and on large ones until ten more iterations gain less than 1e-4. A `rough`
/// tolerance replaces both. A caller whose highest modes stand `apart` from the rest gets the same
/// from fewer iterations, by a look after every five.
/// If the matrix is indefinite, `floor` must lie below all eigenvalues.
double largest_eigenvalue(const FieldAlgebra& algebra, Operator& matrix, InverseMass& inverse_mass,
                          double rough = 0.0, bool apart = false, double floor = 0.0);

struct EigenvalueRange {
  double least = 0.0;
  double largest = 0.0;
};

/// Both ends of the spectrum of P A, for a symmetric A of any sign whose eigenvalues there have no
/// unit. They are rough, and widened so as to hold the true ones, and 0. add(in, out) does out += A
/// in.
EigenvalueRange eigenvalue_range(const FieldAlgebra& algebra,
                                 const std::function<void(const Field&, const Field&)>& add,
                                 InverseMass& inverse_mass);

}  // namespace dualdyn
