#pragma once

#include <dualdyn/field.hpp>

#include "domain.hpp"
#include "runtime/executor.hpp"

namespace dualdyn {

enum class DualKind {
  approximate,  ///< the banded S_q
  inverse_gram  ///< S = G⁻¹
};

/// On each patch, the d > 0 with d ∘ S (d ∘ m) = 1, for the duals S before supports and the patch's
/// own row-sum masses m. With it P = diag(d) S diag(d) is symmetric and P m = 1.
Field balanced_diagonal(const Executor& executor, const Domain& domain, DualKind kind,
                        const Field& masses);

}  // namespace dualdyn
