#pragma once

#include <functional>
#include <type_traits>

#include "runtime/number_math.hpp"

namespace dualdyn {

/// Several SIMD registers as one Number. A long chain of divisions and logarithms leaves a
/// processor waiting. With a Bundle it has several such chains side by side.
struct Bundle {
  static constexpr int size = 4;

  Simd<double> at[size];

  /// Of function(register of each argument). A double stands for all its lanes.
  template <class Function, class... Arguments>
  [[gnu::always_inline]] static Bundle of(const Function& function, const Arguments&... arguments) {
    Bundle result;
    DUALDYN_UNROLL
    for (int k = 0; k < size; ++k) result.at[k] = function(part(arguments, k)...);
    return result;
  }

 private:
  static double part(double number, int /*k*/) { return number; }
  static Simd<double> part(const Bundle& bundle, int k) { return bundle.at[k]; }
};

template <class A, class B>
using IfBundle = std::enable_if_t<std::is_same_v<A, Bundle> || std::is_same_v<B, Bundle>, Bundle>;

template <class A, class B>
IfBundle<A, B> operator+(const A& a, const B& b) {
  return Bundle::of(std::plus(), a, b);
}

template <class A, class B>
IfBundle<A, B> operator-(const A& a, const B& b) {
  return Bundle::of(std::minus(), a, b);
}

template <class A, class B>
IfBundle<A, B> operator*(const A& a, const B& b) {
  return Bundle::of(std::multiplies(), a, b);
}

template <class A, class B>
IfBundle<A, B> operator/(const A& a, const B& b) {
  return Bundle::of(std::divides(), a, b);
}

inline Bundle if_above(const Bundle& a, const Bundle& b, const Bundle& x, const Bundle& y) {
  return Bundle::of(if_above<Simd<double>>, a, b, x, y);
}

inline Bundle square_root(const Bundle& x) {
  return Bundle::of([](Simd<double> own) { return square_root(own); }, x);
}

inline Bundle log_one_plus(const Bundle& x) {
  return Bundle::of([](Simd<double> own) { return log_one_plus(own); }, x);
}

inline double least_lane(const Bundle& x) {
  Simd<double> least = x.at[0];
  DUALDYN_UNROLL
  for (const Simd<double>& own : x.at) least = own < least ? own : least;
  return least_lane(least);
}

inline bool any_above(const Bundle& a, const Bundle& b) {
  Simd<double> most = a.at[0] - b.at[0];
  DUALDYN_UNROLL
  for (int k = 1; k < Bundle::size; ++k) most = a.at[k] - b.at[k] > most ? a.at[k] - b.at[k] : most;
  return any_above(most, Simd<double>{});
}

}  // namespace dualdyn
