#pragma once

#include <memory>
#include <optional>
#include <vector>

#include <dualdyn/error.hpp>
#include <dualdyn/field.hpp>
#include <dualdyn/model.hpp>

namespace dualdyn {

/// A square matrix with `reach` diagonals on each side of the main one. Entry (i, j) is
/// entries[i · (2 reach + 1) + reach + j - i]; places outside the matrix hold zeros.
struct Band {
  Index size = 0;
  int reach = 0;
  std::vector<double> entries;
};

/// S = G⁻¹ for the Gram matrix G, in place of the approximate dual.
struct InverseGram {
  explicit InverseGram(bool end_masses) : end_masses(end_masses) {}
  bool end_masses;  ///< as Scheme::end_masses
};

/// Replaces the division by the lumped mass in any code with one patch of B-splines or NURBS:
///
///     acceleration = d ∘ (S₂ ⊗ S₁ ⊗ S₀) (d ∘ force)
///
/// for each component. The first direction runs fastest, and one component follows the other.
class DualMass {
 public:
  /// `row_sums` has ∫ ρ R for each control point: the row sums of the consistent mass before any
  /// support. The duals reproduce the degree `reproduction`; by default that of the knots.
  DualMass(const std::vector<KnotVector>& knots, const std::vector<Support>& supports,
           const ConstField& row_sums, int components = 1,
           std::optional<int> reproduction = std::nullopt);

  /// With exact duals, which are applied by band solves.
  DualMass(const std::vector<KnotVector>& knots, const std::vector<Support>& supports,
           const ConstField& row_sums, int components, InverseGram duals);

  /// Launches on the instance `space`. Fixed entries get zero, whatever finite force they have.
  void apply(const ExecutionSpace& space, const ConstField& force, const Field& acceleration);

  /// S of a direction, with the supports of a component condensed out. Exact duals have no band,
  /// and throw InputError.
  Band matrix(int direction, int component = 0) const;

  /// d, one per control point.
  ConstField diagonal() const;

 private:
  struct Inside;
  std::unique_ptr<Inside, void (*)(Inside*)> inside_;
};

}  // namespace dualdyn
