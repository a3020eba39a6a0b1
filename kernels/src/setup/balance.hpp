#pragma once

#include <dualdyn/field.hpp>

#include "space.hpp"

namespace dualdyn {

/// The d > 0 with d ∘ S (d ∘ m) = 1, for the duals S before supports and the row-sum masses m.
/// With it P = diag(d) S diag(d) is symmetric and P m = 1.
Field balanced_diagonal(const std::vector<KnotVector>& knots, const KroneckerFactors& duals,
                        const Field& masses);

}  // namespace dualdyn
