#pragma once

#include "algebra/operator.hpp"
#include "fields/field_algebra.hpp"

namespace dualdyn {

/// The base of inverse masses whose `add` stores the velocity first.
class UnfusedInverseMass : public InverseMass {
 public:
  explicit UnfusedInverseMass(const FieldAlgebra& algebra)
      : algebra_(algebra), velocity_(algebra.allocate("dualdyn::drift_velocity")) {}

  void add(double step, const Field& momentum, const Field& displacement,
           const VelocityProducts* products) final {
    apply(momentum, velocity_);
    algebra_.combine(step, velocity_, 1.0, displacement);
    if (products == nullptr) return;
    algebra_.add_dot(velocity_, momentum, products->with_own);
    algebra_.add_dot(velocity_, products->other, products->with_other);
  }

 protected:
  const FieldAlgebra& algebra() const { return algebra_; }

 private:
  FieldAlgebra algebra_;
  Field velocity_;
};

}  // namespace dualdyn
