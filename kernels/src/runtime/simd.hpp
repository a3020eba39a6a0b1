#pragma once

#include <cstring>

#include <dualdyn/knot_vector.hpp>

// The vector extension of GCC and Clang. Kokkos 3.4 has no SIMD types.

namespace dualdyn {

#if defined(__AVX512F__)
inline constexpr int simd_bytes = 64;
inline constexpr const char* simd_name = "AVX-512";
#elif defined(__AVX2__)
inline constexpr int simd_bytes = 32;
inline constexpr const char* simd_name = "AVX2";
#elif defined(__AVX__)
inline constexpr int simd_bytes = 32;
inline constexpr const char* simd_name = "AVX";
#else
inline constexpr int simd_bytes = 16;
inline constexpr const char* simd_name = "128-bit";
#endif

template <class Real>
struct SimdOf;
template <>
struct SimdOf<double> {
  using Type = double __attribute__((vector_size(simd_bytes)));
};
template <>
struct SimdOf<float> {
  using Type = float __attribute__((vector_size(simd_bytes)));
};

/// One register of Reals.
template <class Real>
using Simd = typename SimdOf<Real>::Type;

template <class Real>
inline constexpr Index lanes = simd_bytes / sizeof(Real);

/// Views memory that is aligned to simd_bytes as registers.
template <class Real>
Simd<Real>* as_simd(Real* aligned) {
  return reinterpret_cast<Simd<Real>*>(aligned);
}
template <class Real>
const Simd<Real>* as_simd(const Real* aligned) {
  return reinterpret_cast<const Simd<Real>*>(aligned);
}

template <class Real>
Simd<Real> load(const Real* unaligned) {
  Simd<Real> value;
  std::memcpy(&value, unaligned, sizeof value);
  return value;
}

template <class Real>
void store(Real* unaligned, Simd<Real> value) {
  std::memcpy(unaligned, &value, sizeof value);
}

template <class Real>
double sum_of_lanes(Simd<Real> value) {
  double sum = 0.0;
  for (Index lane = 0; lane < lanes<Real>; ++lane) sum += value[lane];
  return sum;
}

/// Σ a[i] b[i], in an order that depends on `count` alone.
template <class Real>
double dot_product(const Real* a, const Real* b, Index count) {
  constexpr Index width = lanes<Real>;
  Simd<Real> even{};
  Simd<Real> odd{};
  Index i = 0;
  for (; i + 2 * width <= count; i += 2 * width) {
    even += load(a + i) * load(b + i);
    odd += load(a + i + width) * load(b + i + width);
  }
  double sum = sum_of_lanes<Real>(even + odd);
  for (; i < count; ++i) sum += a[i] * b[i];
  return sum;
}

}  // namespace dualdyn

/// Unrolls the next loop fully and early, so that the arrays that it indexes live in registers.
#define DUALDYN_UNROLL _Pragma("GCC unroll 32")
