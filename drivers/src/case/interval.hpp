#pragma once

#include <string>
#include <vector>

#include "variation.hpp"

// Interval arithmetic for the operators and functions of formulas. Round-off is not tracked.

namespace dualdyn {

struct Interval : Variation {
  double change = 0.0;  ///< bounds the steepest slope times the size of the box

  static Interval between(double low, double high) { return {{low, high}, high - low}; }
  static Interval of(double value) { return between(value, value); }
};

Interval operator+(const Interval& a, const Interval& b);
Interval operator-(const Interval& a, const Interval& b);
Interval operator*(const Interval& a, const Interval& b);
Interval operator/(const Interval& a, const Interval& b);
Interval power(const Interval& base, const Interval& exponent);

// These are 1 where they hold, and 0 elsewhere.
Interval less(const Interval& a, const Interval& b, bool or_equal);
Interval equal(const Interval& a, const Interval& b);
Interval is_true(const Interval& a);

/// condition ? a : b
Interval choose(const Interval& condition, const Interval& a, const Interval& b);

/// Takes its `count` arguments from an array.
using IntervalFunction = Interval (*)(const Interval* arguments, int count);

/// The counterpart of a function of formulas; null if there is none.
IntervalFunction interval_function(const std::string& name);

}  // namespace dualdyn
