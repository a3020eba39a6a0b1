#pragma once

#include <memory>
#include <vector>

#include "band/kronecker_sum.hpp"
#include "operators/operator.hpp"
#include "runtime/executor.hpp"
#include "space.hpp"

namespace dualdyn {

/// The stiffness of an affine patch with constant moduli, or of any bar. Its factors are integrated
/// with the grid's rules, so that it is the tile kernel's matrix.
KroneckerSum kronecker_stiffness(const Space& space, const Grid& grid);

/// The consistent mass of an affine patch of constant density.
KroneckerSum kronecker_mass(const Space& space);

/// ρ |det J| of such a patch.
double uniform_inertia(const Space& space);

std::unique_ptr<Operator> make_kronecker_operator(const Executor& executor, const char* label,
                                                  const std::vector<KroneckerSum>& patches);

}  // namespace dualdyn
