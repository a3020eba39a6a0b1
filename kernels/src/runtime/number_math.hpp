#pragma once

#include <cmath>
#include <cstdint>

#include <Kokkos_Macros.hpp>

#include "runtime/simd.hpp"

// Functions of a double, or of a SIMD register of doubles, under one name.

namespace dualdyn {

KOKKOS_FORCEINLINE_FUNCTION double square_root(double x) {
  return sqrt(x);
}

/// ln(1 + x), to round-off also for small x. Meaningless unless 1 + x is positive and normal.
KOKKOS_FORCEINLINE_FUNCTION double log_one_plus(double x) {
  return log1p(x);
}

/// Meaningless unless x is positive and normal.
KOKKOS_FORCEINLINE_FUNCTION double logarithm(double x) {
  return log(x);
}

/// Meaningless unless |x| < 700.
KOKKOS_FORCEINLINE_FUNCTION double exponential(double x) {
  return exp(x);
}

/// Whether a > b in any lane.
KOKKOS_FORCEINLINE_FUNCTION bool any_above(double a, double b) {
  return a > b;
}

/// Any other function of a double, one lane at a time.
template <class Function>
KOKKOS_FORCEINLINE_FUNCTION double lanewise(double x, const Function& function) {
  return function(x);
}

/// a > b ? x : y, in a form that a Bundle can take too.
template <class Number>
KOKKOS_FORCEINLINE_FUNCTION Number if_above(const Number& a, const Number& b, const Number& x,
                                            const Number& y) {
  return a > b ? x : y;
}

KOKKOS_FORCEINLINE_FUNCTION double least_lane(double x) {
  return x;
}

#if !DUALDYN_SEPARATE_MEMORY
using SimdBits = std::uint64_t __attribute__((vector_size(simd_bytes)));

inline bool any_above(Simd<double> a, Simd<double> b) {
  const auto above = a > b;
#if defined(__AVX2__) && !defined(__AVX512F__) && !defined(DUALDYN_SIMD_BYTES)
  return __builtin_ia32_movmskpd256((Simd<double>)above) != 0;
#else
  bool any = false;
  DUALDYN_UNROLL
  for (Index lane = 0; lane < lanes<double>; ++lane) any |= above[lane] != 0;
  return any;
#endif
}

inline double least_lane(Simd<double> x) {
  double least = x[0];
  DUALDYN_UNROLL
  for (Index lane = 1; lane < lanes<double>; ++lane) least = x[lane] < least ? x[lane] : least;
  return least;
}

template <class Function>
Simd<double> lanewise(Simd<double> x, const Function& function) {
  for (Index lane = 0; lane < lanes<double>; ++lane) x[lane] = function(x[lane]);
  return x;
}

inline Simd<double> square_root(Simd<double> x) {
  DUALDYN_UNROLL
  for (Index lane = 0; lane < lanes<double>; ++lane) x[lane] = std::sqrt(x[lane]);
  return x;
}

/// ln(sum), where x is sum - 1 with all its digits.
inline Simd<double> log_of_sum(Simd<double> sum, Simd<double> x) {
  using Number = Simd<double>;
  // 1 + x = 2^e m with 1/√2 <= m < √2, and ln m = 2 atanh s for s = (m - 1) / (m + 1).
  using Bits = SimdBits;
  constexpr std::uint64_t one = 0x3ff0000000000000;
  constexpr std::uint64_t root_half = 0x3fe6a09e667f3bcd;
  constexpr std::uint64_t two_to_52 = 0x4330000000000000;
  const Bits biased = ((Bits)sum + (one - root_half)) >> 52;
  const Number exponent = (Number)(biased | two_to_52) - (0x1p52 + 1023);
  const Number m = (Number)((Bits)sum + one - (biased << 52));
  const Number s = (exponent == 0.0 ? x : m - 1.0) / (m + 1.0);
  // Σ z^k / (2k + 1) up to k = 9, as two short chains.
  const Number z = s * s;
  const Number z2 = z * z;
  const Number even = 1.0 + z2 * (1.0 / 5 + z2 * (1.0 / 9 + z2 * (1.0 / 13 + z2 * (1.0 / 17))));
  const Number odd = 1.0 / 3 + z2 * (1.0 / 7 + z2 * (1.0 / 11 + z2 * (1.0 / 15 + z2 * (1.0 / 19))));
  return exponent * 0.6931471805599453 + (s + s) * (even + z * odd);
}

inline Simd<double> log_one_plus(Simd<double> x) {
  return log_of_sum(1.0 + x, x);
}

inline Simd<double> logarithm(Simd<double> x) {
  return log_of_sum(x, x - 1.0);
}

inline Simd<double> exponential(Simd<double> x) {
  using Number = Simd<double>;
  // x = k ln 2 + r with |r| <= ln 2 / 2. Adding 1.5 · 2^52 leaves k in the lowest bits.
  const Number shifted = x * 1.4426950408889634 + 0x1.8p52;
  const Number k = shifted - 0x1.8p52;
  const Number r = (x - k * 0.6931471803691238) - k * 1.9082149292705877e-10;

  // Σ r^k / k! up to k = 12, as two short chains.
  const Number z = r * r;
  const Number even =
      1.0 +
      z * (1.0 / 2 +
           z * (1.0 / 24 +
                z * (1.0 / 720 + z * (1.0 / 40320 + z * (1.0 / 3628800 + z * (1.0 / 479001600))))));
  const Number odd =
      1.0 + z * (1.0 / 6 +
                 z * (1.0 / 120 + z * (1.0 / 5040 + z * (1.0 / 362880 + z * (1.0 / 39916800)))));
  return (Number)((SimdBits)(even + r * odd) + ((SimdBits)shifted << 52));
}
#endif

}  // namespace dualdyn
