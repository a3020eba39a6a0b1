#pragma once

#include <memory>

#include "operators/operator.hpp"
#include "space.hpp"

// Plain kernels to check the tuned ones against. They are written as in a textbook and share no
// loops, laws or point data with those. The space must outlive them.

namespace dualdyn {

enum class BilinearForm { stiffness, mass };

/// Element by element, with every NURBS function evaluated at every point.
std::unique_ptr<Operator> make_reference_operator(const Space& space, const Grid& grid,
                                                  BilinearForm form);

/// diag(d) S̄ diag(d), one pass over the whole field after the other.
std::unique_ptr<InverseMass> make_reference_dual_mass(const Space& space, const Field& diagonal);

}  // namespace dualdyn
