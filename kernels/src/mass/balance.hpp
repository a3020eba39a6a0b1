#pragma once

#include <dualdyn/field.hpp>

#include "domain.hpp"
#include "kronecker/kronecker_lines.hpp"
#include "runtime/executor.hpp"

namespace dualdyn {

class Halo;

/// On each patch, the d > 0 with d ∘ S (d ∘ m) = 1, for the approximate duals S before supports and
/// the patch's own row-sum masses m. With it P = diag(d) S diag(d) is symmetric and P m = 1.
Field balanced_diagonal(const Executor& executor, const Domain& domain, const Field& masses,
                        const Halo* halo = nullptr);

/// The same for one patch with these duals. It takes over `integrals`, those of the B-splines.
Field balanced_diagonal(const Executor& executor, const KroneckerSum& duals, const Field& masses,
                        const Field& integrals);

/// The same for S = G⁻¹, where `gram` multiplies a scalar field by G. It starts from `nearby`, the
/// d of a similar G, if that is given.
Field gram_balanced_diagonal(const Executor& executor, const KroneckerLines& gram,
                             const Field& masses, const Field& integrals, const Halo* halo,
                             const Field& nearby = {});

}  // namespace dualdyn
