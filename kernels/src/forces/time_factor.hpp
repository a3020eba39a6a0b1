#pragma once

#include <algorithm>
#include <cmath>
#include <string>

#include <dualdyn/error.hpp>
#include <dualdyn/function.hpp>

#include "message.hpp"

namespace dualdyn {

/// The history of a load or a support, checked wherever it is evaluated.
struct TimeFactor {
  std::string name;
  History history;  ///< 1 if empty

  /// If it is not finite, throws InputError at t = 0 and NumericalError later.
  double operator()(double time) const {
    const double value = history ? history(time) : 1.0;
    if (std::isfinite(value)) return value;
    if (time == 0.0) throw InputError(name, "its time factor is not finite at t = 0");
    throw NumericalError(message("the time factor of ", name, " is not finite at t = ", time));
  }

  /// g + Δt² g̈ / 12, which a step of order 4 needs in place of g.
  double with_second_derivative(double time, double step) const {
    return (before(time, step) + 10 * (*this)(time) + (*this)(time + step)) / 12;
  }

  /// A step earlier. Before t = 0 it may not exist, so there it is extrapolated.
  double before(double time, double step) const {
    const TimeFactor& g = *this;
    if (time > step / 2) return g(std::max(0.0, time - step));
    return 4 * (g(0.0) + g(2 * step)) - 6 * g(step) - g(3 * step);
  }
};

}  // namespace dualdyn
