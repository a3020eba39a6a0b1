#pragma once

#include <dualdyn/field.hpp>

#include "space.hpp"

namespace dualdyn {

enum class DualKind {
  approximate,  ///< the banded S_q
  inverse_gram  ///< S = G⁻¹
};

/// The d > 0 with d ∘ S (d ∘ m) = 1, for the duals S before supports and the row-sum masses m.
/// With it P = diag(d) S diag(d) is symmetric and P m = 1.
Field balanced_diagonal(const Space& space, DualKind kind, const Field& masses);

}  // namespace dualdyn
