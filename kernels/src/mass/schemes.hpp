#pragma once

#include <memory>

#include "operators/operator.hpp"
#include "space.hpp"

// The inverse masses. What they are given by reference must outlive them.

namespace dualdyn {

/// P = factor · diag(d) S̄ diag(d), with S̄ the duals after each component's supports, in one fused
/// sweep. An empty diagonal stands for ones.
std::unique_ptr<InverseMass> make_dual_mass(const Space& space, const Field& diagonal,
                                            double factor = 1.0);

/// P = diag(d) Ḡ⁻¹ diag(d), by band solves. On an affine patch that is the consistent mass.
std::unique_ptr<InverseMass> make_inverse_gram_mass(const Space& space, const Field& diagonal);

/// P = diag(m)⁻¹
std::unique_ptr<InverseMass> make_row_sum_mass(const Space& space, const Field& masses);

/// P = diag(S̄ M̄ 1)⁻¹ S̄. Throws InputError if a row sum is not positive.
std::unique_ptr<InverseMass> make_dual_row_sum_mass(const Space& space, Operator& consistent);

/// M⁻¹, by conjugate gradients with `dual` as the preconditioner.
std::unique_ptr<InverseMass> make_iterated_mass(const Space& space,
                                                std::unique_ptr<Operator> consistent,
                                                InverseMass& dual, double tolerance);

/// a = P r, and then `count` times a ← a + P (r - M a). Throws InputError if that would diverge.
std::unique_ptr<InverseMass> make_corrected_mass(const Space& space,
                                                 std::unique_ptr<Operator> consistent,
                                                 InverseMass& dual, int count);

}  // namespace dualdyn
