#pragma once

#include <algorithm>
#include <vector>

#include "runtime/memory.hpp"
#include "tiles/cpu/lean_passes.hpp"

namespace dualdyn::lean {

/// Lines of control points along x that follow each other in a field, or in a tile's own buffer.
struct Lines {
  const double* in;       ///< the start of the first
  const double* weights;  ///< likewise of a NURBS, or null
  Index count;
  Index pitch;
};

/// The contraction along x, straight from a field and straight back. A pencil is one register of
/// neighbouring quadrature points, so the lanes are independent in the other two directions.
class Pencils {
 public:
  static constexpr Index width = lanes<double>;

  /// Whether lines of so many control points have room for the whole registers that a pencil adds
  /// to.
  static bool fit(const BasisTable& basis, Index line) {
    for (Index begin = 0; begin < basis.size(); begin += width) {
      if (round_up(window_of(basis, begin), width) > line) return false;
    }
    return true;
  }

  Pencils(const BasisTable& basis, Index line) {
    std::vector<double> tables;
    for (Index begin = 0; begin < basis.size(); begin += width) {
      Pencil& own = pencils_.emplace_back();
      own.first = basis.first[begin];
      own.window = window_of(basis, begin);
      own.registers = divide_up(own.window, width);
      own.first_written = std::min(own.first, line - own.registers * width);
      own.table = static_cast<Index>(tables.size()) / width;
      tables.resize(tables.size() + 2 * width * (own.window + own.registers * width));
      double* forward = &tables[own.table * width];
      double* backward = forward + 2 * width * own.window;
      for_each_index(whole({basis.order, std::min(width, basis.size() - begin), 2}),
                     [&](const Index3& at) {
                       const auto [a, q, derivative] = at;
                       const Index function = basis.first[begin + q] + a;
                       const double entry =
                           (derivative == 1 ? basis.slope(begin + q) : basis.value(begin + q))[a];
                       forward[(2 * (function - own.first) + derivative) * width + q] = entry;
                       backward[(derivative * width + q) * own.registers * width + function -
                                own.first_written] = entry;
                     });
    }
    tables_ = aligned_copy("dualdyn::pencil_tables", tables);
  }

  Index count() const { return static_cast<Index>(pencils_.size()); }

  /// The control points of a line that `integrate` writes to.
  Index written_begin(Index pencil) const { return pencils_[pencil].first_written; }
  Index written_end(Index pencil) const {
    return written_begin(pencil) + pencils_[pencil].registers * width;
  }

  /// Fills one strand of a plane cell for each line. Meanwhile it fetches the lines `ahead` entries
  /// on.
  void interpolate(Index pencil, Lines lines, Index ahead, V* cells) const {
    in_blocks<6>(lines.count, [&](auto block, Index line) {
      const Index shift = line * lines.pitch + pencils_[pencil].first;
      if (lines.weights) {
        interpolate_block<block(), true>(pencils_[pencil], lines.in + shift, lines.weights + shift,
                                         lines.pitch, ahead, cells + line * plane_cell);
      } else {
        interpolate_block<block(), false>(pencils_[pencil], lines.in + shift, nullptr, lines.pitch,
                                          ahead, cells + line * plane_cell);
      }
    });
  }

  /// Adds `scale` times the transpose to the lines at `out`. Unless `energy` is null, it gains the
  /// product of the transpose with the lines' input.
  void integrate(Index pencil, const V* cells, Lines lines, double scale, double* out, Index ahead,
                 V* energy) const {
    const Pencil& own = pencils_[pencil];
    const V* table = as_simd(tables_.data()) + own.table + 2 * own.window;
    in_blocks<3>(own.registers, [&](auto registers, Index first) {
      in_blocks<12 / std::max(2, registers())>(lines.count, [&](auto block, Index line) {
        const Index shift = line * lines.pitch + own.first_written + first * width;
        const Lines part{lines.in + shift, lines.weights ? lines.weights + shift : nullptr, block(),
                         lines.pitch};
        integrate_block<block(), registers()>(table + first, own.registers,
                                              cells + line * plane_cell, part, scale, out + shift,
                                              ahead, energy);
      });
    });
  }

 private:
  /// The table has a value and a slope register for each function of the window, over the points;
  /// then for the values and the slopes of each point, the registers over the functions that are
  /// written.
  struct Pencil {
    Index first = 0;
    Index window = 0;  ///< the functions that live at any of its points
    Index first_written = 0;
    Index registers = 0;
    Index table = 0;  ///< where it begins, in registers
  };

  static Index window_of(const BasisTable& basis, Index begin) {
    return basis.first[std::min(begin + width, basis.size()) - 1] + basis.order -
           basis.first[begin];
  }

  /// Calls visit(size as a type, first) for blocks that cover `count` items. A short block would
  /// wait for its multiply-adds, so the last items go into blocks of Size - 1 where they can.
  template <int Size, class Visit>
  static void in_blocks(Index count, const Visit& visit, Index done = 0) {
    const Index shorter = Size > 1 ? (Size - (count - done) % Size) % Size : 0;
    const Index kept = std::min(count - done, shorter * (Size - 1));
    for (; done + Size <= count - kept; done += Size)
      visit(std::integral_constant<int, Size>{}, done);
    if constexpr (Size > 1) {
      if (done < count) in_blocks<Size - 1>(count, visit, done);
    }
  }

  template <int Block, bool Rational>
  [[gnu::always_inline]] void interpolate_block(const Pencil& pencil, const double* in,
                                                const double* weights, Index pitch, Index ahead,
                                                V* cells) const {
    const V* factors = as_simd(tables_.data()) + pencil.table;
    DUALDYN_UNROLL
    for (int line = 0; line < Block; ++line) {
      __builtin_prefetch(in + ahead + line * pitch, 0, 2);
      __builtin_prefetch(in + ahead + line * pitch + pencil.window - 1, 0, 2);
    }
    V sums[2 * Block] = {};
    for (Index j = 0; j < pencil.window; ++j, factors += 2) {
      DUALDYN_UNROLL
      for (int line = 0; line < Block; ++line) {
        double entry = in[line * pitch + j];
        if constexpr (Rational) entry *= weights[line * pitch + j];
        sums[2 * line] += entry * factors[0];
        sums[2 * line + 1] += entry * factors[1];
      }
    }
    DUALDYN_UNROLL
    for (int i = 0; i < 2 * Block; ++i) cells[i / 2 * plane_cell + i % 2] = sums[i];
  }

  template <int Block, int Registers>
  [[gnu::always_inline]] static void integrate_block(const V* table, Index table_pitch,
                                                     const V* cells, const Lines& lines,
                                                     double scale, double* out, Index ahead,
                                                     V* energy) {
    V sums[Block * Registers] = {};
    const auto* points = reinterpret_cast<const double*>(cells);
    DUALDYN_UNROLL
    for (int line = 0; line < Block; ++line) {
      __builtin_prefetch(out + ahead + line * lines.pitch, 1, 2);
      __builtin_prefetch(out + ahead + line * lines.pitch + Registers * width - 1, 1, 2);
    }
#pragma GCC unroll 1
    for (Index k = 0; k < 2 * width; ++k, table += table_pitch) {
      V factors[Registers];
      DUALDYN_UNROLL
      for (int r = 0; r < Registers; ++r) factors[r] = pinned(table[r]);
      DUALDYN_UNROLL
      for (int i = 0; i < Block * Registers; ++i)
        sums[i] += points[i / Registers * plane_cell * width + k] * factors[i % Registers];
    }
    const auto at = [&](int i) { return i / Registers * lines.pitch + i % Registers * width; };
    if (lines.weights) {
      DUALDYN_UNROLL
      for (int i = 0; i < Block * Registers; ++i) sums[i] *= load(lines.weights + at(i));
    }
    if (energy) {
      V sum = *energy;
      DUALDYN_UNROLL
      for (int i = 0; i < Block * Registers; ++i) sum += sums[i] * load(lines.in + at(i));
      *energy = sum;
    }
    DUALDYN_UNROLL
    for (int i = 0; i < Block * Registers; ++i)
      store(out + at(i), load(out + at(i)) + scale * sums[i]);
  }

  std::vector<Pencil> pencils_;
  HostArray<double> tables_;
};

}  // namespace dualdyn::lean
