#pragma once

#include <memory>

#include "system/system.hpp"

namespace dualdyn {

/// About the size of the smallest patch's elements.
double least_element_size(const Domain& domain);

/// A system's small motions about the undeformed state. The system must outlive it.
class RestState {
 public:
  /// Finds the highest frequency, which takes some dozens of products with the stiffness.
  explicit RestState(System& system) : RestState(system, system.inverse_mass()) {}
  RestState(System& system, InverseMass& mass);

  System& system() const { return system_; }

  /// For a nonlinear solid, the tangent of its internal force.
  Operator& stiffness() const { return tangent_ ? *tangent_ : system_.stiffness(); }

  /// The highest angular frequency, estimated from below.
  double omega_max() const { return omega_max_; }

 private:
  System& system_;
  std::unique_ptr<Operator> tangent_;
  double omega_max_ = 0.0;
};

}  // namespace dualdyn
