#pragma once

#include <dualdyn/field.hpp>

#include "domain.hpp"
#include "kronecker/kronecker_sum.hpp"
#include "runtime/executor.hpp"

namespace dualdyn {

class Halo;

enum class DualKind {
  approximate,  ///< the banded S_q
  inverse_gram  ///< S = G⁻¹
};

/// On each patch, the d > 0 with d ∘ S (d ∘ m) = 1, for the duals S before supports and the patch's
/// own row-sum masses m. With it P = diag(d) S diag(d) is symmetric and P m = 1.
Field balanced_diagonal(const Executor& executor, const Domain& domain, DualKind kind,
                        const Field& masses, const Halo* halo = nullptr);

/// The same for one patch with these duals. It takes over `integrals`, those of the B-splines.
Field balanced_diagonal(const Executor& executor, const KroneckerSum& duals, const Field& masses,
                        const Field& integrals);

}  // namespace dualdyn
