#pragma once

#include <memory>

#include "system/prescribed_motions.hpp"
#include "system/system.hpp"

namespace dualdyn {

/// The starts that need a static solution: InitialFields::equilibrium, and the terms of prescribed
/// motions that are already under way. The model and the system must outlive it.
class SettledStart {
 public:
  static bool is_wanted(const Model& model);

  SettledStart(const Model& model, System& system, const Execution& execution);
  ~SettledStart();

  /// Adds to a displacement that is the sum of the `lifts` of the system's own prescribed motions,
  /// or replaces it by the equilibrium.
  void settle(const PrescribedMotions& lifts, const Field& displacement);

  /// Adds the momentum of the terms that start moving. Their rates come from within a `step`.
  void set_going(double step, const Field& momentum);

  /// Makes a displacement that meets the supports balance the loads at a time. Errors name
  /// the `key`.
  void find_equilibrium(const Field& displacement, double time = 0.0,
                        const std::string& key = "initial.static");

  /// Whether that of a nonlinear body would buckle. False if it is too large to tell, or shared.
  bool is_unstable(const Field& displacement);

 private:
  struct Statics;
  Field static_shape(Index term);

  const Model& model_;
  System& system_;
  std::unique_ptr<Statics> statics_;
};

}  // namespace dualdyn
