#pragma once

#include "runtime/simd.hpp"

// The inner loops of a BandProduct. Each keeps eight or more sums in registers, which hides the
// latency of a multiply-add. `Taps` is the width of the band; 0 stands for any.

namespace dualdyn::band {

using Register = Simd<double>;
inline constexpr Index width = lanes<double>;

/// Rows that take the last two passes together.
inline constexpr int row_group = 4;

/// Bands of so many taps or more have passes that are tuned for them.
inline constexpr int wide_taps = 13;

/// out[o][i] = Σ_tap factors[tap][o] · planes[tap][i], for `count` registers i. The outputs follow
/// each other.
template <int Outputs, int Taps>
void across_planes(const double* const* planes, const double* factors, Index taps, Index count,
                   Register* out) {
  constexpr int block = Outputs <= 2 ? 6 : 3;
  if constexpr (Taps > 0) taps = Taps;
  for (Index at = 0; at < count; at += block) {
    Register sums[Outputs * block] = {};
    DUALDYN_UNROLL
    for (Index tap = 0; tap < taps; ++tap) {
      const double* in = planes[tap] + at * width;
      optimiser_barrier(in);
      if constexpr (Outputs <= 2) {
        DUALDYN_UNROLL
        for (int i = 0; i < block; ++i) {
          const Register value = Outputs > 1 ? pinned(load(in + i * width)) : load(in + i * width);
          DUALDYN_UNROLL
          for (int o = 0; o < Outputs; ++o)
            sums[i * Outputs + o] += factors[tap * Outputs + o] * value;
        }
      } else {
        Register values[block];
        DUALDYN_UNROLL
        for (int i = 0; i < block; ++i) values[i] = pinned(load(in + i * width));
        DUALDYN_UNROLL
        for (int o = 0; o < Outputs; ++o) {
          DUALDYN_UNROLL
          for (int i = 0; i < block; ++i)
            sums[i * Outputs + o] += factors[tap * Outputs + o] * values[i];
        }
      }
    }
    DUALDYN_UNROLL
    for (int i = 0; i < Outputs * block; ++i) out[i % Outputs * count + at + i / Outputs] = sums[i];
  }
}

/// `count` of across_planes is rounded up to a multiple of this.
inline constexpr Index plane_block = 6;

/// A plane from the row at which the band of a group begins, with the group's factors by tap and
/// row.
struct RowSource {
  const double* rows;
  const double* factors;
};

template <int Block, int Taps>
void across_rows_block(const RowSource* terms, Index term_count, Index taps, Index stride,
                       Index pitch, Index at, Register* out) {
  Register sums[row_group * Block] = {};
  for (Index term = 0; term < term_count; ++term) {
    const double* row = terms[term].rows + at * width;
    const double* factors = terms[term].factors;
    DUALDYN_UNROLL
    for (Index source = 0; source < (Taps > 0 ? Taps : taps) + row_group - 1;
         ++source, row += stride) {
      optimiser_barrier(row);
      Register values[Block];
      DUALDYN_UNROLL
      for (int i = 0; i < Block; ++i)
        values[i] = Taps >= wide_taps ? pinned(load(row + i * width)) : load(row + i * width);
      DUALDYN_UNROLL
      for (int i = 0; i < row_group * Block; ++i) {
        const Index tap = source - i / Block;
        if constexpr (Taps > 0) {
          if (tap < 0 || tap >= Taps) continue;  // outside the band
        }
        sums[i] += factors[source * row_group + i / Block] * values[i % Block];
      }
    }
  }
  DUALDYN_UNROLL
  for (int i = 0; i < row_group * Block; ++i) out[i / Block * pitch + at + i % Block] = sums[i];
}

/// Band matrices across the rows, summed over terms, for a group of rows of `pitch` registers.
/// The rows that it reads are `stride` numbers apart.
template <int Taps>
[[gnu::flatten]] void across_rows(const RowSource* terms, Index term_count, Index taps,
                                  Index stride, Index pitch, Register* out) {
  Index at = 0;
  for (; at + 3 <= pitch && at + 4 != pitch; at += 3)
    across_rows_block<3, Taps>(terms, term_count, taps, stride, pitch, at, out);
  for (; at + 2 <= pitch; at += 2)
    across_rows_block<2, Taps>(terms, term_count, taps, stride, pitch, at, out);
  if (at < pitch) across_rows_block<1, Taps>(terms, term_count, taps, stride, pitch, at, out);
}

/// Band matrices along a group of rows, summed over terms, for `count` registers of each row.
/// factors[term] has a register for each tap of each of those. `in` is where the first tap starts.
template <int Taps>
void along_rows(const Register* const* factors, Index term_count, Index taps, const double* in,
                Index pitch, Index count, Register* out) {
  if constexpr (Taps > 0) taps = Taps;

  for (Index at = 0; at < count; ++at) {
    Register sums[2 * row_group] = {};
    for (Index term = 0; term < term_count; ++term) {
      const double* rows[row_group];
      DUALDYN_UNROLL
      for (int r = 0; r < row_group; ++r) {
        rows[r] = in + ((term * row_group + r) * pitch + at) * width;
        optimiser_barrier(rows[r]);
      }
      const Register* factor = factors[term] + at * taps;
      DUALDYN_UNROLL
      for (Index tap = 0; tap < taps; ++tap) {
        DUALDYN_UNROLL
        for (int r = 0; r < row_group; ++r) {
          sums[(Taps > 0 ? tap % 2 : 0) * row_group + r] += factor[tap] * load(rows[r] + tap);
        }
      }
    }
    DUALDYN_UNROLL
    for (int r = 0; r < row_group; ++r) out[r * pitch + at] = sums[r] + sums[row_group + r];
  }
}

/// `Block` registers of each row, from `at` on. Neighbouring registers read the same unaligned
/// entries at taps that lie a register apart, so each is loaded once.
template <int Block, int Taps>
void along_wide_rows_block(const Register* const* factors, Index term_count, const double* in,
                           Index pitch, Index at, Register* out) {
  Register sums[row_group * Block] = {};
  for (Index term = 0; term < term_count; ++term) {
    const double* rows[row_group];
    DUALDYN_UNROLL
    for (int r = 0; r < row_group; ++r) {
      rows[r] = in + ((term * row_group + r) * pitch + at) * width;
      optimiser_barrier(rows[r]);
    }
    const Register* factor = factors[term] + at * Taps;
    DUALDYN_UNROLL
    for (Index shift = 0; shift < Taps + (Block - 1) * width; ++shift) {
      const auto is_in_band = [&](int b) { return shift >= b * width && shift < b * width + Taps; };
      Register own[Block] = {};
      DUALDYN_UNROLL
      for (int b = 0; b < Block; ++b) {
        if (is_in_band(b)) own[b] = pinned(factor[b * (Taps - width) + shift]);
      }
      DUALDYN_UNROLL
      for (int r = 0; r < row_group; ++r) {
        const Register value = pinned(load(rows[r] + shift));
        DUALDYN_UNROLL
        for (int b = 0; b < Block; ++b) {
          if (is_in_band(b)) sums[r * Block + b] += own[b] * value;
        }
      }
    }
  }
  DUALDYN_UNROLL
  for (int i = 0; i < row_group * Block; ++i) out[i / Block * pitch + at + i % Block] = sums[i];
}

/// As along_rows, for bands that are several registers wide.
template <int Taps>
[[gnu::flatten]] void along_wide_rows(const Register* const* factors, Index term_count,
                                      Index /*taps*/, const double* in, Index pitch, Index count,
                                      Register* out) {
  constexpr int most = width <= 4 ? 3 : 2;
  Index at = 0;
  for (; at + most <= count && (most == 2 || at + 4 != count); at += most)
    along_wide_rows_block<most, Taps>(factors, term_count, in, pitch, at, out);
  for (; most > 2 && at + 2 <= count; at += 2)
    along_wide_rows_block<2, Taps>(factors, term_count, in, pitch, at, out);
  if (at < count) along_wide_rows_block<1, Taps>(factors, term_count, in, pitch, at, out);
}

/// The passes for the widths of a sum's bands, which are tuned for the degrees 2 to 8.
struct Passes {
  decltype(&across_planes<1, 0>) planes[4];
  decltype(&across_rows<0>) rows;
  decltype(&along_rows<0>) lines;

  template <int Taps>
  static Passes with() {
    Passes passes{{&across_planes<1, Taps>, &across_planes<2, Taps>, &across_planes<3, Taps>,
                   &across_planes<4, Taps>},
                  &across_rows<Taps>,
                  nullptr};
    if constexpr (Taps >= wide_taps) {
      passes.lines = &along_wide_rows<Taps>;
    } else {
      passes.lines = &along_rows<Taps>;
    }
    return passes;
  }

  static Passes for_reach(int reach) {
    return reach == 2   ? with<5>()
           : reach == 3 ? with<7>()
           : reach == 4 ? with<9>()
           : reach == 5 ? with<11>()
           : reach == 6 ? with<13>()
           : reach == 7 ? with<15>()
           : reach == 8 ? with<17>()
                        : with<0>();
  }
};

}  // namespace dualdyn::band
