#pragma once

#include "algebra/operator.hpp"
#include "fields/field_algebra.hpp"
#include "mass/curved_mass.hpp"

namespace dualdyn {

/// The matrix τ K + C, of a stiffness and a curved mass. Either may be missing.
struct MassModification {
  Operator* stiffness = nullptr;
  double tau = 0.0;
  const CurvedMass* curved = nullptr;
  bool fused = false;  ///< whether the stiffness can add the curved patches' M in the same pass

  /// out += scale · (τ K + C) in
  void add(double scale, const Field& in, const Field& out) const;
};

/// The inverse mass P - P (τ K + C) P. It is symmetric if P is. With τ = 0 it is the corrected mass
/// of exact duals, and with τ = Δt² / 12 it raises central differences to order 4. What it is given
/// must outlive it.
class ModifiedMass final : public InverseMass {
 public:
  ModifiedMass(const FieldAlgebra& algebra, InverseMass& plain,
               const MassModification& modification);

  /// Takes another P and another τ.
  void reset(InverseMass& plain, double tau) {
    plain_ = &plain;
    modification_.tau = tau;
  }

  void apply(const Field& momentum, const Field& velocity) override;
  void add(double step, const Field& momentum, const Field& displacement,
           const VelocityProducts* products) override;

  Cost cost() const override { return plain_->cost(); }

 private:
  void modify(const Field& momentum);

  FieldAlgebra algebra_;
  InverseMass* plain_;
  MassModification modification_;
  Field velocity_;  // P π
  Field momentum_;  // π - (τ K + C) P π
};

}  // namespace dualdyn
