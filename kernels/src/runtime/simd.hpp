#pragma once

#include <cstdint>
#include <cstring>
#include <utility>

#include <dualdyn/knot_vector.hpp>

#include "runtime/unroll.hpp"

// The vector extension of GCC and Clang. Kokkos 3.4 has no SIMD types.

namespace dualdyn {

#if defined(DUALDYN_SIMD_BYTES)  // to test a width that the machine lacks; the compiler emulates it
inline constexpr int simd_bytes = DUALDYN_SIMD_BYTES;
inline constexpr const char* simd_name = "forced width";
#elif defined(__AVX512F__)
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
  using Part = Type;
};
template <>
struct SimdOf<float> {
  using Type = float __attribute__((vector_size(simd_bytes)));
  using Part = float __attribute__((vector_size(simd_bytes / 2)));  ///< as many as fit doubles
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

#if !defined(__NVCC__)
/// Swaps the blocks of `Size` lanes that lie off the diagonal of two registers.
template <int Size, int... Lanes>
void swap_blocks(Simd<double>& a, Simd<double>& b, std::integer_sequence<int, Lanes...> /*all*/) {
  constexpr int count = sizeof...(Lanes);
#if defined(__clang__)
  const Simd<double> low =
      __builtin_shufflevector(a, b, ((Lanes & Size) != 0 ? count + Lanes - Size : Lanes)...);
  b = __builtin_shufflevector(a, b, ((Lanes & Size) != 0 ? count + Lanes : Lanes + Size)...);
#else
  using Mask = std::int64_t __attribute__((vector_size(simd_bytes)));
  const Simd<double> low =
      __builtin_shuffle(a, b, Mask{((Lanes & Size) != 0 ? count + Lanes - Size : Lanes)...});
  b = __builtin_shuffle(a, b, Mask{((Lanes & Size) != 0 ? count + Lanes : Lanes + Size)...});
#endif
  a = low;
}

/// Lane j of register i becomes lane i of register j.
template <int Size = 1>
[[gnu::always_inline]] inline void transpose(Simd<double> (&square)[lanes<double>]) {
  DUALDYN_UNROLL
  for (int i = 0; i < lanes<double>; ++i) {
    if ((i & Size) == 0)
      swap_blocks<Size>(square[i], square[i + Size],
                        std::make_integer_sequence<int, lanes<double>>{});
  }
  if constexpr (2 * Size < lanes<double>) transpose<2 * Size>(square);
}
#endif

/// Loads and stores of a whole register of doubles, or of one double, under the same names.
struct WholeRegister {
  static Simd<double> load(const double* at) { return dualdyn::load(at); }
  static void store(double* at, Simd<double> value) { dualdyn::store(at, value); }
};
struct SingleLane {
  static double load(const double* at) { return *at; }
  static void store(double* at, double value) { *at = value; }
};

/// Calls visit(i, access) so as to cover 0 <= i < count. On short rows the compiler's own
/// vectorisation spends more on its checks than on the work.
template <class Visit>
void for_lanes(Index count, const Visit& visit) {
  Index i = 0;
  for (; i + lanes<double> <= count; i += lanes<double>) visit(i, WholeRegister{});
  DUALDYN_UNROLL
  for (Index rest = 0; rest < lanes<double> - 1; ++rest) {
    if (i + rest >= count) break;
    visit(i + rest, SingleLane{});
  }
}

/// Hides where a pointer comes from. GCC otherwise gives each unrolled access an offset of its own,
/// and runs out of registers.
template <class T>
void optimiser_barrier(T*& pointer) {
  __asm__("" : "+r"(pointer));
}

/// Keeps a value that is used several times in a register. GCC otherwise loads it again for each
/// use, and the loads then limit the multiply-adds.
[[gnu::always_inline]] inline Simd<double> pinned(Simd<double> value) {
#if defined(__AVX__) && !defined(DUALDYN_SIMD_BYTES) && !defined(__NVCC__)
  __asm__("" : "+v"(value));
#endif
  return value;
}

/// Asks for `count` entries in the second-level cache. GCC drops a call of a function that only
/// prefetches, so such a function must be inlined by force.
template <int Locality = 2, class T>
[[gnu::always_inline]] inline void prefetch(const T* begin, Index count) {
  constexpr Index line = 64;
  for (Index byte = 0; byte < count * static_cast<Index>(sizeof(T)); byte += line) {
    __builtin_prefetch(reinterpret_cast<const char*>(begin) + byte, 0, Locality);
  }
}

/// The same for what is read only once. On Zen 3 it pays to keep that out of the caches. On Skylake
/// that hint costs half as much time again: it passes by the second level and its prefetcher.
template <class T>
[[gnu::always_inline]] inline void prefetch_once(const T* begin, Index count) {
#if defined(__znver3__)
  prefetch<0>(begin, count);
#else
  prefetch(begin, count);
#endif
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
