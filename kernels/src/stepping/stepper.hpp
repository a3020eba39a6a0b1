#pragma once

#include <cmath>
#include <exception>
#include <memory>
#include <optional>

#include <dualdyn/solver.hpp>

#include "forces/host_forces.hpp"
#include "stepping/clock.hpp"
#include "stepping/energy_monitor.hpp"
#include "stepping/state_editor.hpp"
#include "stepping/step_batch.hpp"
#include "stepping/stiffening_monitor.hpp"

namespace dualdyn {

/// What is behind a Solver, with the parts that our own drivers need. Ranks that share one must
/// make the same calls, inside Communicator::together.
///
/// stepper.cpp sets it up, time_loop.cpp steps it, and host_changes.cpp edits its state and forces.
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

  void edit_state(const Solver::Edit& edit) { restart(edit, host_forces_); }
  void set_forces(Solver::Forces forces);

  void visit_state(StateVisitor& visit);

  /// Must follow a visit that has overwritten the state. Throws InputError if the run cannot go on
  /// as it is asked to.
  void resume();

 private:
  double stiffening_of(const Field& displacement, const Field& scratch, const char* key);
  double energy_noise(const Field& displacement) const;
  void report_overlap(const Model& model, const Level& level, const StepData& data);
  Index plan_batch(Index most, double until, std::exception_ptr& failure);
  void plan_peek();
  void run_peek();
  [[noreturn]] void refuse_inversion(const Level& level, const StepData& data) const;
  void use_host_forces(const std::shared_ptr<HostForces>& forces);
  void restart(const Solver::Edit& edit, const std::shared_ptr<HostForces>& forces);
  void read_batch(const Solver::Observer& observer, bool of_peek = false);

  System system_;
  TimeStepping stepping_;
  IntegratorType type_;
  ForceList forces_;
  Properties properties_;
  std::optional<Clock> clock_;
  std::optional<EnergyMonitor> monitor_;
  std::optional<StiffeningMonitor> stiffening_;  // for nonlinear solids
  std::optional<StiffeningMonitor>
      planned_stiffening_;  // its copy runs ahead while a batch is planned
  std::unique_ptr<Integrator> integrator_;
  std::optional<StepBatch> batch_;
  std::optional<StateEditor> editor_;
  std::shared_ptr<HostForces> host_forces_;
  Energy carried_;           // the work and the dissipation up to the last restart
  double built_step_ = 0.0;  // the step that the integrator was made with
  Sample sample_;
  std::string advance_label_ = "dualdyn::advance";
};

}  // namespace dualdyn
