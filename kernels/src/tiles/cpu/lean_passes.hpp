#pragma once

#include "runtime/simd.hpp"
#include "tiles/cpu/lean_stream.hpp"

// The contractions of the lean kernel along y and x. Each works on cells of three strands: the
// components of a solid, or three pencils of a scalar field. So each has 9 or 12 sums in registers,
// which hides the latency of a multiply-add. A strand holds these registers:
//
//   line cell    value, d/dz                 at a control point in x and y
//   row cell     value, d/dz, d/dy           at a control point in x, and a quadrature point in y
//   point cell   d/dz, d/dx, d/dy, value     at a quadrature point

namespace dualdyn::lean {

using V = Simd<double>;

inline constexpr int strands = 3;
inline constexpr int line_cell = 2 * strands;
inline constexpr int row_cell = 3 * strands;
inline constexpr int point_cell = 4 * strands;

/// The rows of the points from `begin` to `end`. All of them take one cell after the other, so that
/// each cell of the lines comes from the second-level cache only once.
[[gnu::noinline]] inline void interpolate_lines(const Stream& y, int begin, int end, Index cells,
                                                const V* lines, V* rows) {
  const int order = y.order;
  const Term* const first = y.by_point.data() + begin * order;
  const Index* const offsets = y.point_offsets.data();
  for (Index cell = 0; cell < cells; ++cell, lines += line_cell, rows += row_cell) {
    const Term* term = first;
    for (int q = begin; q < end; ++q) {
      V sums[row_cell] = {};
      for (const Term* const last = term + order; term != last; ++term) {
        const V* in = lines + term->offset;
        optimiser_barrier(in);
        DUALDYN_UNROLL
        for (int s = 0; s < strands; ++s) {
          const V value = pinned(in[2 * s]);
          sums[3 * s] += term->value * value;
          sums[3 * s + 1] += term->value * in[2 * s + 1];
          sums[3 * s + 2] += term->slope * value;
        }
      }
      V* out = rows + offsets[q];
      DUALDYN_UNROLL
      for (int i = 0; i < row_cell; ++i) out[i] = sums[i];
    }
  }
}

/// The transpose, for the functions from `begin` to `end`. It overwrites their lines.
[[gnu::noinline]] inline void integrate_lines(const Stream& y, int begin, int end, Index cells,
                                              const V* rows, V* lines) {
  const Term* const terms = y.by_function.data();
  const int* const starts = y.function_starts.data();
  const Index* const offsets = y.function_offsets.data();
  for (Index cell = 0; cell < cells; ++cell, lines += line_cell, rows += row_cell) {
    const Term* term = terms + starts[begin];
    for (int f = begin; f < end; ++f) {
      V sums[row_cell] = {};
      for (const Term* const last = terms + starts[f + 1]; term != last; ++term) {
        const V* in = rows + term->offset;
        optimiser_barrier(in);
        DUALDYN_UNROLL
        for (int i = 0; i < row_cell; ++i)
          sums[i] += (i % 3 == 2 ? term->slope : term->value) * in[i];
      }
      V* out = lines + offsets[f];
      DUALDYN_UNROLL
      for (int s = 0; s < strands; ++s) {
        out[2 * s] = sums[3 * s] + sums[3 * s + 2];
        out[2 * s + 1] = sums[3 * s + 1];
      }
    }
  }
}

/// The cells of a row's points from `begin` to `end`. The value is found only `WithValue`.
template <bool WithValue>
[[gnu::noinline]] void interpolate_row(const Stream& x, int begin, int end, const V* row,
                                       V* points) {
  const int order = x.order;
  const Term* term = x.by_point.data() + begin * order;
  const Index* const offsets = x.point_offsets.data();
  for (int q = begin; q < end; ++q) {
    V sums[point_cell] = {};
    const V* in = row + term->offset;
    for (const Term* const last = term + order; term != last; ++term, in += row_cell) {
      DUALDYN_UNROLL
      for (int s = 0; s < strands; ++s) {
        const V value = WithValue ? pinned(in[3 * s]) : in[3 * s];
        sums[4 * s] += term->value * in[3 * s + 1];
        sums[4 * s + 1] += term->slope * value;
        sums[4 * s + 2] += term->value * in[3 * s + 2];
        if constexpr (WithValue) sums[4 * s + 3] += term->value * value;
      }
    }
    V* out = points + offsets[q];
    DUALDYN_UNROLL
    for (int i = 0; i < point_cell; ++i) {
      if (WithValue || i % 4 != 3) out[i] = sums[i];
    }
  }
}

/// The transpose, for the functions from `begin` to `end`. It overwrites their cells of the row.
template <bool WithValue>
[[gnu::noinline]] void integrate_row(const Stream& x, int begin, int end, const V* points, V* row) {
  const Term* const terms = x.by_function.data();
  const int* const starts = x.function_starts.data();
  const Term* term = terms + starts[begin];
  for (int f = begin; f < end; ++f) {
    V sums[point_cell] = {};
    for (const Term* const last = terms + starts[f + 1]; term != last; ++term) {
      const V* in = points + term->offset;
      optimiser_barrier(in);
      DUALDYN_UNROLL
      for (int i = 0; i < point_cell; ++i) {
        if (WithValue || i % 4 != 3) sums[i] += (i % 4 == 1 ? term->slope : term->value) * in[i];
      }
    }
    V* out = row + f * row_cell;
    DUALDYN_UNROLL
    for (int s = 0; s < strands; ++s) {
      out[3 * s] = WithValue ? sums[4 * s + 1] + sums[4 * s + 3] : sums[4 * s + 1];
      out[3 * s + 1] = sums[4 * s];
      out[3 * s + 2] = sums[4 * s + 2];
    }
  }
}

}  // namespace dualdyn::lean
