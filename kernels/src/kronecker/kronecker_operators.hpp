#pragma once

#include <memory>
#include <vector>

#include "algebra/operator.hpp"
#include "kronecker/kronecker_sum.hpp"
#include "runtime/executor.hpp"
#include "space.hpp"

namespace dualdyn {

/// The stiffness of an affine patch with constant moduli, or of any bar. Its factors are integrated
/// with the rules of the whole patch, so that it is the tile kernel's matrix. A rank gets the rows
/// that it owns, or on a bar the part of its elements.
KroneckerSum kronecker_stiffness(const Space& space, std::array<Rule, 3> rules);

/// The consistent mass of an affine patch of constant density.
KroneckerSum kronecker_mass(const Space& space);

/// ρ |det J| of such a patch.
double uniform_inertia(const Space& space);

std::unique_ptr<Operator> make_kronecker_operator(const Executor& executor, const char* label,
                                                  const std::vector<KroneckerSum>& patches);

}  // namespace dualdyn
