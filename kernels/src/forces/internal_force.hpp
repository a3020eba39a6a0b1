#pragma once

#include <memory>
#include <utility>

#include "fields/field_algebra.hpp"
#include "forces/force.hpp"

namespace dualdyn {

/// The force -f_int(u) of the body's own stresses. The stiffness must outlive it.
class InternalForce final : public Force {
 public:
  explicit InternalForce(Operator& stiffness) : Force({}), stiffness_(&stiffness) {}

  /// For an integrator that steps a modified equation.
  void replace_stiffness(std::unique_ptr<Operator> modified) {
    modified_ = std::move(modified);
    stiffness_ = modified_.get();
  }

  void add(const ForceState& state, const double* /*time_factors*/, double scale, const Field& out,
           const ForceSums& sums) override {
    stiffness_->add_in_step(-scale, state.displacement, out, sums.readings, state.increment());
  }

 private:
  Operator* stiffness_;
  std::unique_ptr<Operator> modified_;
};

/// The same with stiffness damping: -f_int - β ḟ_int, where ḟ_int is the change of f_int over the
/// last step. Both parts go into one kernel, since they need the same product with the stiffness.
std::unique_ptr<Force> make_damped_internal_force(const FieldAlgebra& algebra, Operator& stiffness,
                                                  double beta);

/// Goes with either internal force if a law has history, and pushes nothing. It takes the laws to
/// the first displacement without any rate, and tells the step limit of their viscosity.
class MaterialHistory final : public Force {
 public:
  MaterialHistory(Operator& stiffness, double viscous_time) : Force({}), stiffness_(stiffness) {
    traits_.viscous_time = viscous_time;
  }

  void add(const ForceState& /*state*/, const double* /*time_factors*/, double /*scale*/,
           const Field& /*out*/, const ForceSums& /*sums*/) override {}

  void begin(const Field& displacement, const Field& scratch) override;

 private:
  void forget() const;

  Operator& stiffness_;
  bool has_begun_ = false;
};

}  // namespace dualdyn
