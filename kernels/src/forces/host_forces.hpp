#pragma once

#include <utility>

#include <dualdyn/solver.hpp>

#include "fields/field_algebra.hpp"
#include "forces/force.hpp"

namespace dualdyn {

/// The forces that the calling program adds to a step through Solver::set_forces.
class HostForces final : public Force {
 public:
  HostForces(const FieldAlgebra& algebra, Solver::Forces forces)
      : Force({}),
        algebra_(algebra),
        forces_(std::move(forces)),
        force_(algebra.allocate("dualdyn::host_force")) {
    traits_.asks_host = traits_.needs_velocity = true;
  }

  void replace(Solver::Forces forces) { forces_ = std::move(forces); }

  /// Keeps the host's answer for `add`. It may throw anything, on any rank.
  void ask(const ForceState& state) override {
    if (frozen) return;
    algebra_.set_zero(force_);
    algebra_.executor().ranks().together(
        [&] { forces_(state.time, state.displacement, state.velocity, force_); });
  }

  void add(const ForceState& state, const double* /*time_factors*/, double scale, const Field& out,
           const ForceSums& sums) override {
    algebra_.combine(scale, force_, 1.0, out);
    add_power(state.velocity, sums.power);
  }

  void add_power(const Field& velocity, const PowerSums& power) const override {
    algebra_.add_dot(force_, velocity, power.work);
  }

  bool frozen = false;  ///< keeps the last answer, and asks no more

 private:
  FieldAlgebra algebra_;
  Solver::Forces forces_;
  Field force_;
};

}  // namespace dualdyn
