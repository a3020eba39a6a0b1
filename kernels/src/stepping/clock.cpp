#include "stepping/clock.hpp"

#include <algorithm>
#include <cmath>

#include <dualdyn/error.hpp>

#include "message.hpp"
#include "stepping/cdm_stability.hpp"

namespace dualdyn {
namespace {

// Shares of the critical step. A nonlinear solid needs room to stiffen between two measurements.
// The gap between the last two keeps changes rare: each disturbs the energy a little.
constexpr double linear_share = 0.9;
constexpr double nonlinear_share = 0.75;
constexpr double share_that_is_cut = 0.83;

constexpr Index steps_before_growth = 1000;
constexpr double least_growth = 1.25;
constexpr double least_share_of_longest = 1e-3;

}  // namespace

Clock::Clock(const TimeStepping& stepping, double critical_step, const Damping& damping,
             bool linear)
    : end_(stepping.end),
      critical_(critical_step),
      beta_(damping.stiffness),
      longest_(
          stepping.step.value_or(std::min((linear ? linear_share : nonlinear_share) * critical_,
                                          most_damping_per_step / std::abs(damping.mass)))),
      longest_before_(longest_),
      aim_(longest_),
      lowest_limit_(critical_) {
  if (longest_ > critical_) {
    throw InputError("time.step",
                     message(longest_, " is above the critical step, ", critical_,
                             ", so the run would be unstable; shorten it, or leave it out"));
  }
  if (end_ && *end_ / longest_ > 1e15) {
    throw InputError("time.end", message("would take ", *end_ / longest_, " steps of ", longest_,
                                         "; check the units"));
  }
  shortest_ = step_behind_ = step_ = landing(longest_);
}

Index Clock::steps_to(double time) const {
  return std::llround(std::clamp((time - this->time()) / step_, 0.0, 1e18));
}

double Clock::landing(double step) const {
  const double left = end_.value_or(0.0) - time();
  return left > 0.0 ? left / std::ceil(left / step * (1 - 1e-13)) : step;
}

void Clock::change_step(double step) {
  const double next = landing(step);
  step_behind_ = level().behind;
  first_time_ = time();
  watch_start_ = first_step_ = steps_taken_;
  lowest_limit_ = critical_;
  aim_ = step;
  step_ = next;
  shortest_ = std::min(shortest_, step_);
  ++changes_;
}

void Clock::follow(double stiffening) {
  const double limit = stiffened_step(critical_, beta_, stiffening);
  if (!(limit > least_share_of_longest * longest_) || !std::isfinite(stiffening)) {
    throw NumericalError(
        message("at t = ", time(), " (step ", steps_taken_, ") the solid is ", stiffening,
                " times as stiff as at rest, which would need a step below ",
                least_share_of_longest, " of the first; it is crushed or torn somewhere"));
  }
  if (step_ > std::max(share_that_is_cut, longest_ / critical_ + 1e-3) * limit)
    return change_step(nonlinear_share * limit);
  lowest_limit_ = std::min(lowest_limit_, limit);
  if (steps_taken_ - watch_start_ < steps_before_growth) return;
  const double possible = std::min(longest_, nonlinear_share * lowest_limit_);
  if (landing(possible) > least_growth * step_) return change_step(possible);
  watch_start_ = steps_taken_;
  lowest_limit_ = limit;
}

void Clock::start_with(double stiffening) {
  follow(stiffening);
  step_behind_ = step_;
  changes_ = 0;
}

void Clock::resume() {
  // Another kernel finds a slightly different critical step.
  const bool same_wish = std::abs(longest_ / longest_before_ - 1) < 1e-3 && step_ <= critical_;
  const double aim = aim_ == longest_before_ ? longest_ : std::min(aim_, longest_);
  const bool lands = !end_ || time_at(steps_taken_ + steps_to(*end_)) == *end_;
  if (same_wish && lands && step_ > aim / 2) return;
  longest_before_ = longest_;
  if (std::abs(landing(aim) / step_ - 1) > 1e-9) change_step(aim);
  aim_ = aim;
}

void Clock::visit_state(StateVisitor& visit) {
  visit.whole("steps_taken", steps_taken_);
  visit.whole("first_step", first_step_);
  visit("first_time", first_time_);
  visit("step", step_);
  visit("aim", aim_);
  visit("longest_step", longest_before_);
  visit("step_behind", step_behind_);
  visit.whole("watch_start", watch_start_);
  visit("lowest_limit", lowest_limit_);
  visit("shortest_step", shortest_);
  visit.whole("step_changes", changes_);
}

}  // namespace dualdyn
