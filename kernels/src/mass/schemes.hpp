#pragma once

#include <memory>
#include <vector>

#include "algebra/operator.hpp"
#include "domain.hpp"
#include "fields/field_algebra.hpp"
#include "kronecker/kronecker_lines.hpp"

// The inverse masses. What they are given by reference must outlive them. The first four treat each
// patch on its own, and make_joined_mass puts those together.

namespace dualdyn {

class Halo;

enum class Supports { held, ignored };

/// P = diag(d) S̄ diag(d) in one fused band product, with S̄ the duals after each component's
/// supports. Without a diagonal, each patch has its 1 / d² in `inertias`; or else d = 1. Patches
/// that are cut need their halo.
std::unique_ptr<InverseMass> make_dual_mass(const Executor& executor, const Domain& domain,
                                            const Field& diagonal,
                                            const std::vector<double>& inertias = {},
                                            Supports supports = Supports::held,
                                            const Halo* halo = nullptr);

/// The same for any S̄.
std::unique_ptr<InverseMass> make_dual_mass(const Executor& executor,
                                            const std::vector<KroneckerSum>& duals,
                                            const Field& diagonal);

/// P = diag(d) Ḡ⁻¹ diag(d), for a solver with Ḡ. On an affine patch that is the consistent mass.
/// `add` overwrites the field `work`.
std::unique_ptr<InverseMass> make_inverse_gram_mass(KroneckerLines solver, const Field& diagonal,
                                                    const Field& work, const Halo* halo);

/// P = diag(m)⁻¹
std::unique_ptr<InverseMass> make_row_sum_mass(const FieldAlgebra& algebra, const Domain& domain,
                                               const Field& masses, const Halo* halo);

/// P = diag(S̄ M̄ 1)⁻¹ S̄. Throws InputError if a row sum is not positive, or points are shared.
std::unique_ptr<InverseMass> make_dual_row_sum_mass(const FieldAlgebra& algebra,
                                                    const Domain& domain, Operator& consistent);

/// Turns a velocity into the inverse of that P times it, in place.
void to_dual_row_sum_momentum(const FieldAlgebra& algebra, const Domain& domain,
                              Operator& consistent, const Field& velocity);

/// P = Eᵀ P_patches E, where E distributes the momentum of each shared point to its copies: see
/// JointRules. `diagonal` says that P_patches is. A point that a support holds in any patch gets
/// the momenta with which all estimates are zero.
std::unique_ptr<InverseMass> make_joined_mass(const Executor& executor, const Domain& domain,
                                              std::unique_ptr<InverseMass> patches,
                                              const Field& masses, bool diagonal,
                                              Supports supports);

/// M⁻¹, by conjugate gradients with `dual` as the preconditioner.
std::unique_ptr<InverseMass> make_iterated_mass(const FieldAlgebra& algebra,
                                                std::unique_ptr<Operator> consistent,
                                                InverseMass& dual, double tolerance);

/// a = P r, and then `count` times a ← a + P (r - M a). Throws InputError if that would diverge.
std::unique_ptr<InverseMass> make_corrected_mass(const FieldAlgebra& algebra,
                                                 std::unique_ptr<Operator> consistent,
                                                 InverseMass& dual, int count);

/// value(entry, control point) at the free entries, and zero at the fixed ones.
template <class Value>
HostArray<double> on_free_entries(const std::string& label, const Domain& domain,
                                  const Value& value) {
  HostArray<double> field = zeros_on_host(label, domain.points(), domain.components());
  for (Index first = 0; first < domain.entries(); first += domain.points()) {
    for (Index point = 0; point < domain.points(); ++point)
      field(first + point) = value(first + point, point);
  }
  domain.clear_fixed(field.data());
  return field;
}

inline HostArray<double> free_ones(const Domain& domain) {
  return on_free_entries("dualdyn::free_ones", domain, [](Index, Index) { return 1.0; });
}

}  // namespace dualdyn
