#pragma once

#include <functional>
#include <memory>
#include <vector>

#include "domain.hpp"
#include "fields/field_algebra.hpp"
#include "forces/force.hpp"

namespace dualdyn {

/// Makes the stiffness of some of a rank's spaces, which outlive it.
using StiffnessMaker = std::function<std::unique_ptr<Operator>(const std::vector<Space>&)>;

/// The internal force of a body whose materials attenuate; see Relaxation.
///
/// Each arm remembers a force at every control point, and nothing at the quadrature points. The
/// stiffness of any spring is a combination of the body's own `stiffness` and one part of that. So
/// a step takes these two products for any number of arms, and only the first if P and S waves
/// have the same Q.
std::unique_ptr<Force> make_attenuated_force(const Model& model, const Domain& domain,
                                             const FieldAlgebra& algebra, Operator& stiffness,
                                             const StiffnessMaker& make_stiffness);

}  // namespace dualdyn
