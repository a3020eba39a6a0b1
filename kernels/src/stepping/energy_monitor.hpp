#pragma once

#include <dualdyn/time_stepping.hpp>

#include "fields/state_visitor.hpp"

namespace dualdyn {

/// Keeps the energy balance of a run and stops one that has gone wrong. All its tests are ratios,
/// so they do not depend on the units or on the size of the loads.
class EnergyMonitor {
 public:
  /// `step_ratio` is the step over the critical one. Energies below `noise` are round-off: that of
  /// a rigid displacement grows with ½ ω_max² uᵀ M u.
  EnergyMonitor(double step_ratio, double noise);

  /// Raises that noise.
  void allow(double noise);

  /// Fills in the drift. Throws NumericalError if the sample is not finite or has run away.
  void check(Sample& sample);

  void visit_state(StateVisitor& visit);

  double error() const { return largest_drift_ == 0.0 ? 0.0 : largest_drift_ / largest_energy_; }

 private:
  double allowance_;
  double largest_energy_;
  double supply_;  // all the energy that ever came in
  bool started_ = false;
  double initial_ = 0.0;
  double last_work_ = 0.0;
  double largest_drift_ = 0.0;
};

}  // namespace dualdyn
