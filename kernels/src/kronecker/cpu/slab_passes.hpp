#pragma once

#include <algorithm>
#include <vector>

#include "band_matrix.hpp"
#include "kronecker/cpu/band_passes.hpp"
#include "runtime/memory.hpp"

// The passes of the slab product, each with its table of factors. They take bands of any width from
// three taps, and rows that begin anywhere.

namespace dualdyn::band {

/// The indices begin <= i < end of one direction.
struct Range {
  Index begin;
  Index end;

  bool operator==(const Range& other) const { return begin == other.begin && end == other.end; }
  Index size() const { return end - begin; }
  Index nearest(Index i) const { return std::clamp(i, begin, end - 1); }
};

/// The columns in which some rows of a matrix are not zero. Without any, it is the first row alone.
inline Range used_columns(const BandMatrix& matrix, const Range& rows) {
  Range used{matrix.size(), 0};
  for (Index row = rows.begin; row < rows.end; ++row) {
    for (Index column = matrix.begin(row); column < matrix.end(row); ++column) {
      if (matrix(row, column) != 0.0)
        used = {std::min(used.begin, column), std::max(used.end, column + 1)};
    }
  }
  return used.size() > 0 ? used : Range{rows.begin, rows.begin + 1};
}

/// Some rows of a matrix along the lines of a field. Each entry that it reads goes to all lanes of
/// a register, so it reads nothing beyond the band, and no load straddles two cache lines.
class LinePass {
 public:
  static constexpr int lines_together = 8;

  /// Each run needs at least as many rows as a register has lanes.
  LinePass(const BandMatrix& matrix, double factor, const std::vector<Range>& runs) {
    std::vector<double> factors;
    for (const Range& rows : runs) {
      for (Index next = rows.begin; next < rows.end; next += width) {
        const Index first = std::min(next, rows.end - width);
        const Range columns = used_columns(matrix, {next, first + width});
        parts_.push_back({first, columns, static_cast<Index>(factors.size()) / width});
        for (Index column = columns.begin; column < columns.end; ++column) {
          for (Index row = first; row < first + width; ++row)
            factors.push_back(row < next ? 0.0 : factor * matrix(row, column));
        }
      }
    }
    factors_ = aligned_copy("dualdyn::slab_table", factors);
  }

  Index registers() const { return static_cast<Index>(parts_.size()); }

  /// The row in the first lane of a register. The last register of a run is moved back so that it
  /// ends with the run, and is zero in the lanes that it shares with the one before.
  Index first_row(Index part) const { return parts_[part].first_row; }

  /// Register `part` of each line's result goes to out[line * pitch].
  [[gnu::always_inline]] void multiply(Index part, const double* const (&lines)[lines_together],
                                       Index pitch, Register* out) const {
    const Range columns = parts_[part].columns;
    const Register* factor = as_simd(factors_.data()) + parts_[part].first_factor;
    Register sums[lines_together] = {};
    const double* in[lines_together];
    DUALDYN_UNROLL
    for (int line = 0; line < lines_together; ++line) {
      in[line] = lines[line] + columns.begin;
      optimiser_barrier(in[line]);
    }
    // Unrolled, each entry has a constant offset, and its load is part of the multiply-add.
    DUALDYN_UNROLL
    for (Index column = 0; column < width + 2 * max_degree; ++column) {
      if (column == columns.size()) break;
      const Register own = pinned(factor[column]);
      DUALDYN_UNROLL
      for (int line = 0; line < lines_together; ++line) sums[line] += in[line][column] * own;
    }
    DUALDYN_UNROLL
    for (int line = 0; line < lines_together; ++line) out[line * pitch] = sums[line];
  }

 private:
  struct Part {
    Index first_row;
    Range columns;
    Index first_factor;
  };

  std::vector<Part> parts_;
  HostArray<double> factors_;
};

/// Some rows of a matrix across lines or across planes, in groups of `row_group`.
class CrossPass {
 public:
  CrossPass(const BandMatrix& matrix, const Range& rows)
      : rows_(rows), columns_(used_columns(matrix, rows)), reach_(matrix.reach()) {
    for (Index first = rows.begin; first < rows.end; first += row_group) {
      for (Index source = 0; source < sources(); ++source) {
        for (Index row = first; row < first + row_group; ++row)
          factors_.push_back(matrix(row, first - reach_ + source));
      }
    }
  }

  const Range& rows() const { return rows_; }
  const Range& columns() const { return columns_; }

  /// How many columns a group reads.
  Index sources() const { return 2 * reach_ + row_group; }

  /// One of those, for the group from the row `first` on. Where all factors are zero, the nearest
  /// column that is used stands in.
  Index column(Index first, Index source) const {
    return columns_.nearest(first - reach_ + source);
  }

  /// Calls take(row of the group, register, result) for `count` registers from `at` on. `in` has
  /// the registers of each source.
  template <class Take>
  [[gnu::always_inline]] void multiply(Index first, const Register* const* in, Index at,
                                       Index count, const Take& take) const {
    const double* factors = &factors_[(first - rows_.begin) * sources()];
    const Index end = at + count;
    if constexpr (width == 8) {  // such a processor has 32 registers, and the others have 16
      for (; at + 5 <= end && at + 6 != end; at += 5) multiply_block<5>(factors, in, at, take);
    }
    for (; at + 3 <= end && at + 4 != end; at += 3) multiply_block<3>(factors, in, at, take);
    for (; at + 2 <= end; at += 2) multiply_block<2>(factors, in, at, take);
    if (at < end) multiply_block<1>(factors, in, at, take);
  }

 private:
  template <int Block, class Take>
  [[gnu::always_inline]] void multiply_block(const double* factors, const Register* const* in,
                                             Index at, const Take& take) const {
    Register sums[row_group * Block] = {};
    const auto add_source = [&](int first_row, int last_row) __attribute__((always_inline)) {
      const Register* source = *in + at;
      optimiser_barrier(source);
      Register values[Block];
      DUALDYN_UNROLL
      for (int i = 0; i < Block; ++i) values[i] = pinned(source[i]);
      DUALDYN_UNROLL
      for (int i = 0; i < row_group * Block; ++i) {
        if (i / Block >= first_row && i / Block <= last_row)
          sums[i] += factors[i / Block] * values[i % Block];
      }
      ++in;
      factors += row_group;
    };
    // The first and the last sources lie outside the band of some rows.
    DUALDYN_UNROLL
    for (int row = 0; row < row_group - 1; ++row) add_source(0, row);
    for (Index source = row_group - 1; source <= 2 * reach_; ++source) add_source(0, row_group - 1);
    DUALDYN_UNROLL
    for (int row = 1; row < row_group; ++row) add_source(row, row_group - 1);
    DUALDYN_UNROLL
    for (int i = 0; i < row_group * Block; ++i) take(i / Block, at + i % Block, sums[i]);
  }

  Range rows_;
  Range columns_;
  Index reach_;
  std::vector<double> factors_;  // by group, source, and row of the group
};

}  // namespace dualdyn::band
