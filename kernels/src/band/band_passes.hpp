#pragma once

#include "runtime/simd.hpp"

// The inner loops of a BandSweep. Each keeps eight or more sums in registers, which hides the
// latency of a multiply-add.

namespace dualdyn {

/// Rows of registers, a fixed stride apart, each with a factor for every output.
template <class Real>
struct Taps {
  const Simd<Real>* rows;
  const Real* factors;
};

namespace band_passes {

template <int Outputs, int Block, class Real>
void combine_block(const Taps<Real>* terms, Index term_count, Index taps, Index stride, Index at,
                   Simd<Real>* out, Index out_stride) {
  Simd<Real> sums[Outputs * Block] = {};
  for (Index term = 0; term < term_count; ++term) {
    const Simd<Real>* row = terms[term].rows + at;
    const Real* factors = terms[term].factors;
    for (Index tap = 0; tap < taps; ++tap, row += stride, factors += Outputs) {
      DUALDYN_UNROLL
      for (int i = 0; i < Outputs * Block; ++i) sums[i] += factors[i / Block] * row[i % Block];
    }
  }
  DUALDYN_UNROLL
  for (int i = 0; i < Outputs * Block; ++i) out[i / Block * out_stride + at + i % Block] = sums[i];
}

template <int Outputs, int Block, class Real>
void combine_from(const Taps<Real>* terms, Index term_count, Index taps, Index stride, Index at,
                  Index count, Simd<Real>* out, Index out_stride) {
  for (; at + Block <= count; at += Block) {
    combine_block<Outputs, Block>(terms, term_count, taps, stride, at, out, out_stride);
  }
  if constexpr (Block > 1) {
    if (at == count) return;
    combine_from<Outputs, Block - 1>(terms, term_count, taps, stride, at, count, out, out_stride);
  }
}

}  // namespace band_passes

/// out[o][i] = Σ_term Σ_tap factors[tap][o] · rows[tap][i], for `count` registers i.
template <int Outputs, class Real>
void combine_rows(const Taps<Real>* terms, Index term_count, Index taps, Index stride, Index count,
                  Simd<Real>* out, Index out_stride) {
  constexpr int block = Outputs == 1 ? 10 : Outputs == 2 ? 5 : 3;
  band_passes::combine_from<Outputs, block>(terms, term_count, taps, stride, 0, count, out,
                                            out_stride);
}

/// Band matrices along `Rows` rows at once, summed over terms, for one register of each row.
/// factors[term] has a register per tap. `in` is where the first tap of the first term starts.
template <int Rows, class Real>
void filter_rows(const Simd<Real>* const* factors, Index factor_offset, Index term_count,
                 Index taps, const Real* in, Index pitch, Simd<Real>* out, Index out_stride) {
  Simd<Real> sums[Rows] = {};
  for (Index term = 0; term < term_count; ++term, in += Rows * pitch) {
    for (Index tap = 0; tap < taps; ++tap) {
      const Simd<Real> factor = factors[term][factor_offset + tap];
      DUALDYN_UNROLL
      for (int r = 0; r < Rows; ++r) sums[r] += factor * load(in + r * pitch + tap);
    }
  }
  DUALDYN_UNROLL
  for (int r = 0; r < Rows; ++r) out[r * out_stride] = sums[r];
}

}  // namespace dualdyn
