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

/// Any other function of a double, one lane at a time.
template <class Function>
KOKKOS_FORCEINLINE_FUNCTION double lanewise(double x, const Function& function) {
  return function(x);
}

#if !DUALDYN_SEPARATE_MEMORY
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

inline Simd<double> log_one_plus(Simd<double> x) {
  using Number = Simd<double>;
  // 1 + x = 2^e m with 1/√2 <= m < √2, and ln m = 2 atanh s for s = (m - 1) / (m + 1).
  using Bits = std::uint64_t __attribute__((vector_size(simd_bytes)));
  constexpr std::uint64_t one = 0x3ff0000000000000;
  constexpr std::uint64_t root_half = 0x3fe6a09e667f3bcd;
  constexpr std::uint64_t two_to_52 = 0x4330000000000000;
  const Number sum = 1.0 + x;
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
#endif

}  // namespace dualdyn
