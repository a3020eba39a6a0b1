#pragma once

#include <utility>

#include <dualdyn/solver.hpp>

#include "fields/field_algebra.hpp"

namespace dualdyn {

/// The forces that a host adds to a step.
class HostForces {
 public:
  HostForces(const FieldAlgebra& algebra, Solver::Forces forces)
      : algebra_(algebra),
        forces_(std::move(forces)),
        force_(algebra.allocate("dualdyn::host_force")) {}

  void replace(Solver::Forces forces) { forces_ = std::move(forces); }

  /// Asks the host, and keeps its answer. It may throw anything, on any rank.
  void evaluate(double time, const Field& displacement, const Field& velocity) const {
    if (frozen) return;
    algebra_.set_zero(force_);
    algebra_.executor().ranks().together([&] { forces_(time, displacement, velocity, force_); });
  }

  void add(double scale, const Field& out) const { algebra_.combine(scale, force_, 1.0, out); }

  void add_power(const Field& velocity, double* power) const {
    algebra_.add_dot(force_, velocity, power);
  }

  bool frozen = false;  ///< keeps the last answer, and asks no more

 private:
  FieldAlgebra algebra_;
  Solver::Forces forces_;
  Field force_;
};

}  // namespace dualdyn
