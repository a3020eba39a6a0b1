#pragma once

#include <memory>
#include <vector>

#include "algebra/operator.hpp"
#include "fields/field_algebra.hpp"

namespace dualdyn {

/// Of any number of operators.
std::unique_ptr<Operator> make_sum(std::vector<std::unique_ptr<Operator>> terms);

/// The tangent of a nonlinear force at rest, from displacements of about the size `tiny`.
std::unique_ptr<Operator> make_tangent_at_rest(const FieldAlgebra& algebra, Operator& force,
                                               double tiny);

/// The same operator, whose dissipation goes to Readings::viscous_loss.
std::unique_ptr<Operator> as_pressure_pass(std::unique_ptr<Operator> pass);

}  // namespace dualdyn
