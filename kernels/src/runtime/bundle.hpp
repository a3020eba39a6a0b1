#pragma once

#include <cstring>
#include <functional>
#include <utility>

#include "runtime/number_math.hpp"

namespace dualdyn {

/// Several SIMD registers as one Number. A long chain of divisions and logarithms leaves a
/// processor waiting. With a bundle it has several such chains side by side. Bundles of doubles and
/// of floats have the same number of lanes.
template <class Real>
struct BundleOf {
  static constexpr int size = sizeof(Real) / 2;

  Simd<Real> at[size];

  /// Of function(register of each argument). A double stands for all its lanes.
  template <class Function, class... Arguments>
  [[gnu::always_inline]] static BundleOf of(const Function& function,
                                            const Arguments&... arguments) {
    BundleOf result;
    DUALDYN_UNROLL
    for (int k = 0; k < size; ++k) result.at[k] = function(part(arguments, k)...);
    return result;
  }

  friend BundleOf if_above(const BundleOf& a, const BundleOf& b, const BundleOf& x,
                           const BundleOf& y) {
    return of([](auto... own) { return if_above(own...); }, a, b, x, y);
  }

 private:
  static Real part(double number, int /*k*/) { return static_cast<Real>(number); }
  static Simd<Real> part(const BundleOf& bundle, int k) { return bundle.at[k]; }
};

using Bundle = BundleOf<double>;

/// The bundle among two operands, if there is one.
template <class A, class B>
struct BundleIn {};
template <class Real>
struct BundleIn<BundleOf<Real>, BundleOf<Real>> {
  using Type = BundleOf<Real>;
};
template <class Real>
struct BundleIn<BundleOf<Real>, double> {
  using Type = BundleOf<Real>;
};
template <class Real>
struct BundleIn<double, BundleOf<Real>> {
  using Type = BundleOf<Real>;
};

template <class A, class B, class Result = typename BundleIn<A, B>::Type>
Result operator+(const A& a, const B& b) {
  return Result::of(std::plus(), a, b);
}

template <class A, class B, class Result = typename BundleIn<A, B>::Type>
Result operator-(const A& a, const B& b) {
  return Result::of(std::minus(), a, b);
}

template <class A, class B, class Result = typename BundleIn<A, B>::Type>
Result operator*(const A& a, const B& b) {
  return Result::of(std::multiplies(), a, b);
}

template <class A, class B, class Result = typename BundleIn<A, B>::Type>
Result operator/(const A& a, const B& b) {
  return Result::of(std::divides(), a, b);
}

template <int... Lanes>
BundleOf<float> narrowed(const Bundle& x, std::integer_sequence<int, Lanes...> /*all*/) {
  using Half = SimdOf<float>::Part;
  BundleOf<float> result;
  DUALDYN_UNROLL
  for (Index k = 0; k < BundleOf<float>::size; ++k) {
    const Half low = __builtin_convertvector(x.at[2 * k], Half);
    const Half high = __builtin_convertvector(x.at[2 * k + 1], Half);
    result.at[k] = Simd<float>{low[Lanes]..., high[Lanes]...};
  }
  return result;
}

inline BundleOf<float> narrowed(const Bundle& x) {
  return narrowed(x, std::make_integer_sequence<int, lanes<double>>{});
}

inline Bundle widened(const BundleOf<float>& x) {
  Bundle result;
  DUALDYN_UNROLL
  for (int k = 0; k < Bundle::size; ++k) {
    SimdOf<float>::Part half;
    std::memcpy(&half, reinterpret_cast<const char*>(&x.at[k / 2]) + k % 2 * sizeof half,
                sizeof half);
    result.at[k] = __builtin_convertvector(half, Simd<double>);
  }
  return result;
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
