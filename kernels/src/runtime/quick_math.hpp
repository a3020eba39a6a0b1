#pragma once

#include <cstdint>
#include <cstring>

#include "runtime/number_math.hpp"

#if !DUALDYN_SEPARATE_MEMORY
#include "runtime/bundle.hpp"
#endif

// Logarithms and powers of two to eight digits or fewer, for constants that are known to three.
// They are the same formulas for a double, a SIMD register and a bundle of doubles or floats.

namespace dualdyn {

/// Adding this rounds a Number to a whole number, which then stands in its lowest bits.
template <class Number>
struct RoundingShift {
  static constexpr double value = 0x1.8p52;
};

inline constexpr double log_of_two = 0.6931471805599453;

/// Of the same bits.
template <class To, class From>
KOKKOS_FORCEINLINE_FUNCTION To bits_as(const From& from) {
  To to;
  memcpy(&to, &from, sizeof to);
  return to;
}

template <class Number>
struct BitsOf {
  using Type = std::uint64_t;
};

#if !DUALDYN_SEPARATE_MEMORY
template <>
struct BitsOf<Simd<double>> {
  using Type = SimdBits;
};
#endif

/// The polygon through log₂ x at the powers of two, which is up to 0.09 too low. It reads the bits
/// of a positive x as a number with the point behind the exponent.
template <class Number>
KOKKOS_FORCEINLINE_FUNCTION Number polygon_log2(const Number& x) {
  constexpr std::uint64_t bits_of_2048 = 0x40a0000000000000;
  const auto bits = bits_as<typename BitsOf<Number>::Type>(x);
  return bits_as<Number>((bits >> 11) | bits_of_2048) - (2048.0 + 1023.0);
}

/// x · 2^k, where `shifted` is the RoundingShift plus k.
template <class Number>
KOKKOS_FORCEINLINE_FUNCTION Number times_power_of_two(const Number& x, const Number& shifted) {
  using Bits = typename BitsOf<Number>::Type;
  return bits_as<Number>(bits_as<Bits>(x) + (bits_as<Bits>(shifted) << 52));
}

/// Only a Bundle is narrowed to floats, which halves its work. Any other Number stays as it is.
template <class Number>
KOKKOS_FORCEINLINE_FUNCTION Number narrowed(const Number& x) {
  return x;
}
template <class Number>
KOKKOS_FORCEINLINE_FUNCTION Number widened(const Number& x) {
  return x;
}

#if !DUALDYN_SEPARATE_MEMORY
template <>
struct RoundingShift<BundleOf<float>> {
  static constexpr double value = 0x1.8p23;
};

using FloatBits = std::uint32_t __attribute__((vector_size(simd_bytes)));

inline BundleOf<float> polygon_log2(const BundleOf<float>& x) {
  using Whole = std::int32_t __attribute__((vector_size(simd_bytes)));
  const auto as_number = [](Simd<float> own) {
    return __builtin_convertvector(bits_as<Whole>(own), Simd<float>);
  };
  return BundleOf<float>::of(as_number, x) * 0x1p-23 - 127.0;
}

inline BundleOf<float> times_power_of_two(const BundleOf<float>& x,
                                          const BundleOf<float>& shifted) {
  const auto scaled = [](Simd<float> own, Simd<float> shift) {
    return bits_as<Simd<float>>(bits_as<FloatBits>(own) + (bits_as<FloatBits>(shift) << 23));
  };
  return BundleOf<float>::of(scaled, x, shifted);
}
#endif

template <class Number>
KOKKOS_FORCEINLINE_FUNCTION Number at_least(const Number& x, double low) {
  return if_above(x, Number{} + low, x, Number{} + low);
}

template <class Number>
KOKKOS_FORCEINLINE_FUNCTION Number at_most(const Number& x, double high) {
  return if_above(Number{} + high, x, x, Number{} + high);
}

/// log₂ x within 1e-8. Meaningless unless x is positive and normal.
template <class Number>
KOKKOS_FORCEINLINE_FUNCTION Number quick_log2(const Number& x) {
  // x = 2^k m with 0.75 <= m <= 1.5, and ln m = 2 atanh s for s = (m - 1) / (m + 1).
  constexpr double rounding_shift = RoundingShift<Number>::value;
  const Number shifted = rounding_shift - polygon_log2(x);
  const Number m = times_power_of_two(x, shifted);
  const Number s = (m - 1.0) / (m + 1.0);
  const Number z = s * s;
  constexpr double c = 2 / log_of_two;
  return (rounding_shift - shifted) +
         s * (c + z * (c / 3 + z * (c / 5 + z * (c / 7 + z * (c / 9)))));
}

/// 2^x within 1e-8 of itself. Meaningless unless that is a normal number.
template <class Number>
KOKKOS_FORCEINLINE_FUNCTION Number quick_exp2(const Number& x) {
  constexpr double rounding_shift = RoundingShift<Number>::value;
  const Number shifted = x + rounding_shift;
  const Number r = (x - (shifted - rounding_shift)) * log_of_two;
  const Number z = r * r;
  const Number even = 1.0 + z * (1.0 / 2 + z * (1.0 / 24 + z * (1.0 / 720)));
  const Number odd = 1.0 + z * (1.0 / 6 + z * (1.0 / 120 + z * (1.0 / 5040)));
  return times_power_of_two(even + r * odd, shifted);
}

}  // namespace dualdyn
