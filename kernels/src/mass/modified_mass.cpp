#include "mass/modified_mass.hpp"

namespace dualdyn {

void MassModification::add(double scale, const Field& in, const Field& out) const {
  if (stiffness != nullptr && curved != nullptr && fused) {
    stiffness->add_with_mass(scale * tau, curved->share() / tau, in, out);
    curved->add_gram_part(scale, in, out);
    return;
  }
  if (stiffness != nullptr) stiffness->add(scale * tau, in, out, {});
  if (curved != nullptr) curved->add(scale, in, out);
}

ModifiedMass::ModifiedMass(const FieldAlgebra& algebra, InverseMass& plain,
                           const MassModification& modification)
    : algebra_(algebra),
      plain_(&plain),
      modification_(modification),
      velocity_(algebra.allocate("dualdyn::plain_velocity")),
      momentum_(algebra.allocate("dualdyn::modified_momentum")) {}

void ModifiedMass::modify(const Field& momentum) {
  plain_->apply(momentum, velocity_);
  algebra_.copy(momentum, momentum_);
  modification_.add(-1.0, velocity_, momentum_);
}

void ModifiedMass::apply(const Field& momentum, const Field& velocity) {
  modify(momentum);
  plain_->apply(momentum_, velocity);
}

void ModifiedMass::add(double step, const Field& momentum, const Field& displacement,
                       const VelocityProducts* products) {
  modify(momentum);
  if (products == nullptr) return plain_->add(step, momentum_, displacement, nullptr);
  // P is symmetric, so the product of the result with π is that of P π with the modified momentum.
  algebra_.add_dot(velocity_, momentum_, products->with_own);
  const VelocityProducts rest{products->other, nullptr, products->with_other};
  plain_->add(step, momentum_, displacement, &rest);
}

}  // namespace dualdyn
