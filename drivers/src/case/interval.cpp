#include "case/interval.hpp"

#include <algorithm>
#include <cmath>
#include <map>

namespace dualdyn {
namespace {

constexpr double half_turn = 3.14159265358979323846;

/// Below exp of this, a factor counts as flat.
constexpr double negligible_exponent = -30.0;

Interval constant(double value) {
  return Interval::of(value);
}
double largest(const Interval& a) {
  return std::max(std::abs(a.low), std::abs(a.high));
}
double least(const Interval& a) {
  return std::max({0.0, a.low, -a.high});
}
bool is_zero(const Interval& a) {
  return a.low == 0.0 && a.high == 0.0;
}

Interval unbounded() {
  return {{-HUGE_VAL, HUGE_VAL, 0.0, true, true}, HUGE_VAL};
}

/// A result with the roughness of its operands, and any further `phase`. One that is constant has
/// none.
Interval derived(double low, double high, double change, const Interval& a, const Interval& b,
                 double phase = 0.0) {
  if (std::isnan(low) || std::isnan(high)) return unbounded();
  if (low == high) return constant(low);
  return {{std::min(low, high), std::max(low, high), std::max({a.phase, b.phase, phase}),
           a.kinks || b.kinks, a.jumps || b.jumps},
          std::isnan(change) ? HUGE_VAL : change};
}

Interval with_kink(Interval a, bool jumps = false) {
  if (a.low == a.high) return a;
  a.kinks = true;
  a.jumps = a.jumps || jumps;
  return a;
}

/// For a monotone f whose slope is at most `slope`, and which turns by `rate` per unit.
Interval monotone(double (*f)(double), const Interval& a, double slope, double rate) {
  return derived(f(a.low), f(a.high), slope * a.change, a, a, rate * a.change);
}

/// For a monotone f that is constant between its jumps.
Interval staircase(double (*f)(double), const Interval& a) {
  return with_kink(derived(f(a.low), f(a.high), 0.0, a, a), true);
}

Interval absolute(const Interval& a) {
  const Interval result = derived(least(a), largest(a), a.change, a, a);
  return a.low < 0.0 && a.high > 0.0 ? with_kink(result) : result;
}

Interval maximum(const Interval& a, const Interval& b) {
  if (a.low >= b.high) return a;
  if (b.low >= a.high) return b;
  return with_kink(derived(std::max(a.low, b.low), std::max(a.high, b.high),
                           std::max(a.change, b.change), a, b));
}

Interval minimum(const Interval& a, const Interval& b) {
  return constant(0) - maximum(constant(0) - a, constant(0) - b);
}

Interval exponential(const Interval& a) {
  if (a.high < negligible_exponent) return Interval::between(std::exp(a.low), std::exp(a.high));
  return monotone(std::exp, a, std::exp(a.high), 1.0);
}

Interval logarithm(const Interval& a) {
  return a.low > 0.0 ? monotone(std::log, a, 1 / a.low, 1 / a.low) : unbounded();
}

Interval sine(const Interval& a) {
  const auto reaches = [&](double angle) {
    return !(angle + 2 * half_turn * std::ceil((a.low - angle) / (2 * half_turn)) > a.high);
  };
  const auto [low, high] = std::minmax({std::sin(a.low), std::sin(a.high)});
  return derived(reaches(-half_turn / 2) ? -1.0 : low, reaches(half_turn / 2) ? 1.0 : high,
                 a.change, a, a, a.change);
}

Interval cosine(const Interval& a) {
  return sine(a + constant(half_turn / 2));
}

Interval square(const Interval& a) {
  return power(a, constant(2));
}
Interval root(const Interval& a) {
  return power(a, constant(0.5));
}

Interval arc_tangent(const Interval& a) {
  return monotone(std::atan, a, 1 / (1 + least(a) * least(a)), 2 / std::max(1.0, least(a)));
}

Interval angle_of(const Interval& y, const Interval& x) {
  if (x.low > 0.0) return arc_tangent(y / x);
  if (least(y) > 0.0) return constant(std::copysign(half_turn / 2, y.low)) - arc_tangent(x / y);
  return with_kink(Interval::between(-half_turn, half_turn), true);
}

Interval arc_sine(Interval a) {
  if (largest(a) < 1.0)
    return monotone(std::asin, a, 1 / std::sqrt(1 - largest(a) * largest(a)), 1 / (1 - largest(a)));
  a.low = std::max(a.low, -1.0);
  a.high = std::min(a.high, 1.0);
  return with_kink(monotone(std::asin, a, HUGE_VAL, 0.0));
}

/// For tanh and erf, which are flat beyond `reach`.
Interval saturating(double (*f)(double), const Interval& a, double reach) {
  return least(a) > reach ? Interval::between(f(a.low), f(a.high)) : monotone(f, a, 1.2, 2.0);
}

template <Interval (*Join)(const Interval&, const Interval&)>
Interval folded(const Interval* arguments, int count) {
  Interval result = arguments[0];
  for (int i = 1; i < count; ++i) result = Join(result, arguments[i]);
  return result;
}

Interval truth(bool always, bool never) {
  return always ? constant(1) : never ? constant(0) : with_kink(Interval::between(0.0, 1.0), true);
}

}  // namespace

Interval operator+(const Interval& a, const Interval& b) {
  return derived(a.low + b.low, a.high + b.high, a.change + b.change, a, b);
}

Interval operator-(const Interval& a, const Interval& b) {
  return derived(a.low - b.high, a.high - b.low, a.change + b.change, a, b);
}

Interval operator*(const Interval& a, const Interval& b) {
  if (is_zero(a) || is_zero(b)) return constant(0);
  const auto times = [](double x, double y) { return x == 0.0 || y == 0.0 ? 0.0 : x * y; };
  const auto [low, high] = std::minmax(
      {times(a.low, b.low), times(a.low, b.high), times(a.high, b.low), times(a.high, b.high)});
  return derived(low, high, times(largest(a), b.change) + times(largest(b), a.change), a, b);
}

Interval operator/(const Interval& a, const Interval& b) {
  const double nearest = least(b);
  if (nearest == 0.0) return is_zero(a) ? a : unbounded();
  return a *
         derived(1 / b.high, 1 / b.low, b.change / nearest / nearest, b, b, 2 * b.change / nearest);
}

Interval power(const Interval& base, const Interval& exponent) {
  if (exponent.low != exponent.high) return exponential(exponent * logarithm(base));
  const double n = exponent.low;
  if (n == 0.0) return constant(1);
  if (n < 0.0) return constant(1) / power(base, constant(-n));
  const bool whole = n == std::floor(n);
  const bool odd = whole && std::fmod(n, 2) == 1.0;
  const double from = odd ? base.low : whole ? least(base) : std::max(0.0, base.low);
  const double to = odd || !whole ? base.high : largest(base);
  const double slope = n * std::pow(n >= 1.0 ? largest(base) : from, n - 1);
  // A power narrows each peak, and a high one makes a peak of any slope.
  double phase = std::sqrt(n) * base.phase;
  if (n > 16.0 && n * std::log(largest(base)) > negligible_exponent)
    phase += n * base.change / std::max(least(base), std::exp(negligible_exponent / n));
  if (!whole && from > 0.0) phase = std::max(phase, base.change / from);
  const Interval result =
      derived(std::pow(from, n), std::pow(to, n), slope * base.change, base, base, phase);
  return whole || from > 0.0 ? result : with_kink(result);
}

Interval less(const Interval& a, const Interval& b, bool or_equal) {
  return or_equal ? truth(a.high <= b.low, a.low > b.high) : truth(a.high < b.low, a.low >= b.high);
}

Interval equal(const Interval& a, const Interval& b) {
  if (a.high < b.low || b.high < a.low) return constant(0);
  if (a.low == a.high && b.low == b.high) return constant(1);
  // Smooth values are equal only at single points, which no integral sees.
  return derived(0.0, 1.0, 0.0, a, b);
}

Interval is_true(const Interval& a) {
  return constant(1) - equal(a, constant(0));
}

Interval choose(const Interval& condition, const Interval& a, const Interval& b) {
  if (least(condition) > 0.0) return a;
  if (is_zero(condition)) return b;
  const Interval either =
      derived(std::min(a.low, b.low), std::max(a.high, b.high), std::max(a.change, b.change), a, b);
  return condition.kinks ? with_kink(either, true) : either;
}

IntervalFunction interval_function(const std::string& name) {
  using Arguments = const Interval*;
  const IntervalFunction step = [](Arguments a, int) { return less(constant(0), *a, true); };
  const IntervalFunction ln = [](Arguments a, int) { return logarithm(*a); };
  static const std::map<std::string, IntervalFunction> functions{
      {"abs", [](Arguments a, int) { return absolute(*a); }},
      {"acos", [](Arguments a, int) { return constant(half_turn / 2) - arc_sine(*a); }},
      {"acosh", [](Arguments a, int) { return logarithm(*a + root(square(*a) - constant(1))); }},
      {"asin", [](Arguments a, int) { return arc_sine(*a); }},
      {"asinh", [](Arguments a,
                   int) { return monotone(std::asinh, *a, 1.0, 2 / std::max(1.0, least(*a))); }},
      {"atan", [](Arguments a, int) { return arc_tangent(*a); }},
      {"atan2", [](Arguments a, int) { return angle_of(a[0], a[1]); }},
      {"atanh",
       [](Arguments a, int) {
         return logarithm((constant(1) + *a) / (constant(1) - *a)) / constant(2);
       }},
      {"avg", [](Arguments a, int n) { return folded < operator+>(a, n) / constant(n); }},
      {"ceil", [](Arguments a, int) { return staircase(std::ceil, *a); }},
      {"clamp", [](Arguments a, int) { return minimum(maximum(a[0], a[1]), a[2]); }},
      {"cos", [](Arguments a, int) { return cosine(*a); }},
      {"cosh",
       [](Arguments a, int) {
         const double top = std::cosh(largest(*a));
         return derived(std::cosh(least(*a)), top, top * a->change, *a, *a,
                        least(*a) > -negligible_exponent ? 0.0 : a->change);
       }},
      {"erf", [](Arguments a, int) { return saturating(std::erf, *a, 5.5); }},
      {"exp", [](Arguments a, int) { return exponential(*a); }},
      {"floor", [](Arguments a, int) { return staircase(std::floor, *a); }},
      {"gauss",
       [](Arguments a, int) {
         return exponential(square(a[0] / a[1]) / constant(-2)) /
                (a[1] * constant(std::sqrt(2 * half_turn)));
       }},
      {"heaviside", step},
      {"hypot", [](Arguments a, int) { return root(square(a[0]) + square(a[1])); }}, {"ln", ln},
      {"log", ln},
      {"log10", [](Arguments a, int) { return logarithm(*a) / constant(std::log(10.0)); }},
      {"log2", [](Arguments a, int) { return logarithm(*a) / constant(std::log(2.0)); }},
      {"max", folded<maximum>}, {"min", folded<minimum>},
      {"mod", [](Arguments a, int) { return a[0] - a[1] * staircase(std::floor, a[0] / a[1]); }},
      {"pow", [](Arguments a, int) { return power(a[0], a[1]); }},
      {"ricker",
       [](Arguments a, int) {
         const Interval exponent = square(constant(half_turn) * a[0] * a[1]);
         return (constant(1) - constant(2) * exponent) * exponential(constant(0) - exponent);
       }},
      {"rint", [](Arguments a, int) { return staircase(std::floor, *a + constant(0.5)); }},
      {"round", [](Arguments a, int) { return staircase(std::round, *a); }},
      {"sign", [](Arguments a,
                  int) { return less(constant(0), *a, false) - less(*a, constant(0), false); }},
      {"sin", [](Arguments a, int) { return sine(*a); }},
      {"sinh",
       [](Arguments a, int) { return monotone(std::sinh, *a, std::cosh(largest(*a)), 1.0); }},
      {"sqrt", [](Arguments a, int) { return root(*a); }}, {"step", step},
      {"sum", folded < operator+> },
       {"tan", [](Arguments a, int) { return sine(*a) / cosine(*a); }},
       {"tanh", [](Arguments a, int) { return saturating(std::tanh, *a, 15.0); }}};
  const auto found = functions.find(name);
  return found == functions.end() ? nullptr : found->second;
}

}  // namespace dualdyn
