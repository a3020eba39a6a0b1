#pragma once

#include <optional>

#include <dualdyn/time_stepping.hpp>

#include "stepping/integrator.hpp"

namespace dualdyn {

/// Chooses the step and counts the time. Between changes of the step, a time is a product and not a
/// sum, so it gathers no round-off.
class Clock {
 public:
  /// Throws InputError for a step above the critical one.
  Clock(const TimeStepping& stepping, double critical_step, const Damping& damping, bool linear);

  Index steps_taken() const { return steps_taken_; }
  double step() const { return step_; }
  double time() const { return time_at(steps_taken_); }
  double shortest_step() const { return shortest_; }
  Index step_changes() const { return changes_; }

  /// At the present step, to the level nearest to `time`.
  Index steps_to(double time) const;

  /// The present one, or a later one at the same step.
  Level level(Index later = 0) const {
    const Index step = steps_taken_ + later;
    return {step, time_at(step), time_at(step + 1), step == first_step_ ? step_behind_ : step_,
            step_};
  }
  void tick() { ++steps_taken_; }

  /// Shortens the step at once if a solid has stiffened, and lengthens it again once that has long
  /// passed. Throws NumericalError if it would all but vanish.
  void follow(double stiffening);

  /// The same before the first step.
  void start_with(double stiffening);

  /// After its state has been overwritten: keeps the step if the same is asked for as before, and
  /// it lands on the end without being needlessly short.
  void resume();

  void visit_state(StateVisitor& visit);

 private:
  double time_at(Index step) const {
    const double product = first_time_ + static_cast<double>(step - first_step_) * step_;
    return end_ && std::abs(product - *end_) < 1e-5 * step_ ? *end_ : product;
  }

  /// Shortened so that a whole number of them reach the end.
  double landing(double step) const;
  void change_step(double step);

  std::optional<double> end_;

  double critical_;
  double beta_;
  double longest_;         // that of the undeformed body
  double longest_before_;  // that of the run whose state this is
  Index steps_taken_ = 0;
  // Since the last change.
  Index first_step_ = 0;
  double first_time_ = 0.0;
  double aim_ = 0.0;  // the step before it was made to land
  double step_ = 0.0;
  double step_behind_ = 0.0;
  // The lowest limit since some step.
  Index watch_start_ = 0;
  double lowest_limit_;
  double shortest_ = 0.0;
  Index changes_ = 0;
};

/// Damping is stable at any step, but the error in a decay grows as (α Δt / 2)².
inline constexpr double most_damping_per_step = 0.2;

}  // namespace dualdyn
