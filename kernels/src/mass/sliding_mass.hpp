#pragma once

#include <memory>

#include "algebra/operator.hpp"
#include "domain.hpp"
#include "fields/field_algebra.hpp"

namespace dualdyn {

/// P - P Cᵀ (C P Cᵀ)⁻¹ C P, for the inverse mass P and the domain's slides C u = 0.
///
/// It costs two products with P and a sparse solve on the host, which allocates and waits for the
/// device. It takes the reactions of the slides out of the momentum.
std::unique_ptr<InverseMass> make_sliding_mass(const FieldAlgebra& algebra, const Domain& domain,
                                               std::unique_ptr<InverseMass> unconstrained);

}  // namespace dualdyn
