#pragma once

#include <cmath>
#include <memory>
#include <optional>

#include <dualdyn/solver.hpp>

#include "stepping/clock.hpp"
#include "stepping/energy_monitor.hpp"
#include "stepping/lookout.hpp"
#include "stepping/record_batch.hpp"

namespace dualdyn {

/// What is behind a Solver, with the parts that our own drivers need.
class Stepper {
 public:
  Stepper(const Model& model, const TimeStepping& stepping, const Execution& execution = {});

  System& system() { return system_; }
  const Properties& properties() const { return properties_; }
  const Clock& clock() const { return *clock_; }
  double energy_error() const { return monitor_->error(); }
  const Field& displacement() const { return integrator_->displacement(); }

  /// Takes `steps` steps, or fewer if it comes to the level nearest to `until`.
  void advance(Index steps, const Solver::Observer& observer = {}, double until = HUGE_VAL);

  const Sample& sample();
  const Field& velocity();

  void visit_state(StateVisitor& visit);

  /// Must follow a visit that has overwritten the state. Throws InputError if the run cannot go on
  /// as it is asked to.
  void resume();

 private:
  void look_at_start(const Field& displacement, const Field& scratch);
  void deliver(const Solver::Observer& observer, bool of_peek = false);

  System system_;
  TimeStepping stepping_;
  Properties properties_;
  std::optional<Clock> clock_;
  std::optional<EnergyMonitor> monitor_;
  std::optional<Lookout> lookout_;  // for nonlinear solids
  std::unique_ptr<Integrator> integrator_;
  std::optional<RecordBatch> records_;
  double built_step_ = 0.0;  // that the integrator was made with
  Sample sample_;
  std::string advance_label_ = "dualdyn::advance";
};

}  // namespace dualdyn
