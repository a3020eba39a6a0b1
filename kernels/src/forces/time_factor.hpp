#pragma once

#include <algorithm>
#include <cmath>
#include <optional>
#include <string>
#include <utility>

#include <dualdyn/error.hpp>
#include <dualdyn/function.hpp>

#include "message.hpp"
#include "step_means.hpp"

namespace dualdyn {

/// When an integrator wants the loads.
struct LoadTime {
  double level;   ///< the time that a step starts from
  double behind;  ///< the step that led there
  double ahead;   ///< the step that leads on
  /// For a stage of a Runge-Kutta method: how far through the step ahead it lies.
  std::optional<double> stage{};
};

/// The history g of a load or a support, checked wherever it is evaluated.
class TimeFactor {
 public:
  /// An empty history is 1. `end` is that of the run.
  TimeFactor(std::string name, History history, double end = HUGE_VAL)
      : name_(std::move(name)), history_(std::move(history)), means_(history_, end) {}

  bool varies() const { return static_cast<bool>(history_); }

  /// If it is not finite, throws InputError at t = 0 and NumericalError later.
  double operator()(double time) const { return checked(history_ ? history_(time) : 1.0, time); }

  /// What gives a load its impulse: the sample, or a mean where the steps do not resolve it.
  double of_load(const LoadTime& at) const {
    const TimeFactor& g = *this;
    if (at.level == 0.0) g(0.0);  // a mean would hide a pole there
    if (at.stage) {
      const double s = *at.stage;
      const auto shares = means_.over_step(at.level, at.ahead);
      // The straight line that has the same two shares.
      return shares ? (4 - 6 * s) * shares->first + (6 * s - 2) * shares->second
                    : g(at.level + s * at.ahead);
    }
    if (const auto mean = means_.at_level(at.level, at.behind, at.ahead))
      return checked(*mean, at.level);
    if (!fourth_order_) return g(at.level);
    return (before(at.level, at.ahead) + 10 * g(at.level) + g(at.level + at.ahead)) / 12;
  }

  /// The true ones, over any span.
  StepMeans::Shares shares(double from, double length) const {
    if (const auto exact = means_.over_span(from, length)) return *exact;
    const double first = (*this)(from);
    const double last = (*this)(from + length);
    return {(2 * first + last) / 6, (first + 2 * last) / 6};
  }

  /// What a level has of the step ahead, or of that behind, under its hat function.
  double half_mean(double level, double step, bool ahead) const {
    const auto exact = means_.over_step(ahead ? level : level - step, step);
    return !exact ? (*this)(level) : 2 * (ahead ? exact->first : exact->second);
  }

  /// ġ(0), from the first half step alone.
  double starting_rate(double step) const {
    const TimeFactor& g = *this;
    return (8 * g(step / 4) - 6 * g(0.0) - 2 * g(step / 2)) / step;
  }

  /// From now on `of_load` gives g + Δt² g̈ / 12, as a step of order 4 needs it. Returns the impulse
  /// Δt² ġ(0) / 6, which its first step needs besides. Means have both already.
  double raise_order(double step) {
    fourth_order_ = true;
    return means_.over_step(0.0, step) ? 0.0 : step / 12 * ((*this)(step)-before(0.0, step));
  }

 private:
  double checked(double value, double time) const {
    if (std::isfinite(value)) return value;
    if (time == 0.0) throw InputError(name_, "its time factor is not finite at t = 0");
    throw NumericalError(message("the time factor of ", name_, " is not finite at t = ", time));
  }

  /// A step earlier. Before t = 0 it may not exist, so there it is extrapolated.
  double before(double time, double step) const {
    const TimeFactor& g = *this;
    if (time > step / 2) return g(std::max(0.0, time - step));
    return 4 * (g(0.0) + g(2 * step)) - 6 * g(step) - g(3 * step);
  }

  std::string name_;
  History history_;
  StepMeans means_;
  bool fourth_order_ = false;
};

}  // namespace dualdyn
