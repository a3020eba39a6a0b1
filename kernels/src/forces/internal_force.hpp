#pragma once

#include "algebra/operator.hpp"
#include "fields/field_algebra.hpp"

namespace dualdyn {

/// The internal force with β times its rate of change. That part is kept, so that its power is
/// known on both sides of the kick.
class ViscousForce {
 public:
  ViscousForce(const FieldAlgebra& algebra, double beta)
      : algebra_(algebra), beta_(beta), force_(algebra.allocate("dualdyn::viscous_force")) {}

  /// momentum += scale · both. `previous` is the internal force a `step` ago, and gets the new one.
  void add(Operator& stiffness, double scale, double step, const Field& displacement,
           const Field& previous, const Field& velocity, const Field& momentum,
           const Readings& readings, double* power) const {
    algebra_.set_zero(force_);
    stiffness.add(1.0, displacement, force_, readings);
    const double factor = beta_ / step;
    const double* v = velocity.data();
    double* force = force_.data();
    double* before = previous.data();
    double* out = momentum.data();
    algebra_.add_sum(
        "dualdyn::viscous_kick", power, KOKKOS_LAMBDA(Index i) {
          const double drag = factor * (force[i] - before[i]);
          out[i] += scale * (force[i] + drag);
          before[i] = force[i];
          force[i] = drag;
          return drag * v[i];
        });
  }

  void add_power(const Field& velocity, double* power) const {
    algebra_.add_dot(force_, velocity, power);
  }

 private:
  FieldAlgebra algebra_;
  double beta_;
  Field force_;
};

}  // namespace dualdyn
