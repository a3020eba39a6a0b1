#pragma once

#include <algorithm>
#include <vector>

#include "runtime/memory.hpp"
#include "tiles/cpu/lean_passes.hpp"

namespace dualdyn::lean {

/// A run of control points along x, in the lowest plane of a patch and in all those above it.
struct Run {
  const double* in;
  const double* weights;  ///< likewise of a NURBS, or null
  Index count;            ///< at least a register
  Index plane_pitch;
  Index ahead;  ///< the entries up to a run that is needed soon, and is fetched meanwhile
};

/// The contraction along z, straight from a field and straight back. A pencil is one register of
/// neighbouring quadrature points, so the lanes are independent in the other two directions.
class Pencils {
 public:
  static constexpr Index width = lanes<double>;

  explicit Pencils(const BasisTable& basis) {
    std::vector<double> tables;
    for (Index begin = 0; begin < basis.size(); begin += width) {
      const Index points = std::min(width, basis.size() - begin);
      const Index first = basis.first[begin];
      const Pencil& own =
          pencils_.emplace_back(Pencil{first, basis.first[begin + points - 1] + basis.order - first,
                                       static_cast<Index>(tables.size())});
      tables.resize(tables.size() + 2 * width * own.window);
      for_each_index(whole({basis.order, points, 1}), [&](const Index3& at) {
        const Index q = begin + at[1];
        double* entry = &tables[own.table + 2 * width * (basis.first[q] + at[0] - first) + at[1]];
        entry[0] = basis.value(q)[at[0]];
        entry[width] = basis.slope(q)[at[0]];
      });
    }
    tables_ = aligned_copy("dualdyn::pencil_tables", tables);
  }

  Index count() const { return static_cast<Index>(pencils_.size()); }

  /// Fills one strand of a line cell for each control point of the run.
  void interpolate(Index pencil, const Run& run, V* cells) const {
    run.weights ? interpolate_run<true>(pencils_[pencil], run, cells)
                : interpolate_run<false>(pencils_[pencil], run, cells);
  }

  /// Adds `scale` times the transpose to the run at `out`. Unless `energy` is null, it gains the
  /// product of the transpose with the run's input.
  void integrate(Index pencil, const V* cells, const Run& run, double scale, double* out,
                 V* energy) const {
    run.weights || energy ? integrate_run<false>(pencils_[pencil], cells, run, scale, out, energy)
                          : integrate_run<true>(pencils_[pencil], cells, run, scale, out, energy);
  }

 private:
  /// The table has a value and a slope register for each function of the window, over the points.
  struct Pencil {
    Index first;
    Index window;  ///< the functions that live at any of its points
    Index table;   ///< where it begins
  };

  /// Calls visit(size as a type, first) for blocks that cover `count` items. A short block would
  /// wait for its multiply-adds, so the last items go into blocks of Size - 1 where they can.
  template <int Size, class Visit>
  [[gnu::always_inline]] static void in_blocks(Index count, const Visit& visit, Index done = 0) {
    const Index shorter = Size > 1 ? (Size - (count - done) % Size) % Size : 0;
    const Index kept = std::min(count - done, shorter * (Size - 1));
    for (; done + Size <= count - kept; done += Size)
      visit(std::integral_constant<int, Size>{}, done);
    if constexpr (Size > 1) {
      if (done < count) in_blocks<Size - 1>(count, visit, done);
    }
  }

  template <bool Rational>
  [[gnu::noinline, gnu::flatten]] void interpolate_run(const Pencil pencil, const Run run,
                                                       V* cells) const {
    const V* const table = as_simd(tables_.data() + pencil.table);
    in_blocks<6>(run.count, [&](auto block, Index x) {
      constexpr int size = decltype(block)::value;
      V sums[2 * size] = {};
      Index at = pencil.first * run.plane_pitch + x;
      for (const V* factors = table; factors != table + 2 * pencil.window;
           factors += 2, at += run.plane_pitch) {
        __builtin_prefetch(run.in + at + run.ahead, 0, 2);
        DUALDYN_UNROLL
        for (int i = 0; i < size; ++i) {
          double entry = run.in[at + i];
          if constexpr (Rational) entry *= run.weights[at + i];
          sums[2 * i] += entry * factors[0];
          sums[2 * i + 1] += entry * factors[1];
        }
      }
      DUALDYN_UNROLL
      for (int i = 0; i < 2 * size; ++i) cells[(x + i / 2) * line_cell + i % 2] = sums[i];
    });
  }

  /// The cells are turned in squares, so that the lanes run along x as they do in the field.
  /// `Plain` is without weights and energy.
  template <bool Plain>
  [[gnu::noinline, gnu::flatten]] void integrate_run(const Pencil pencil, const V* cells,
                                                     const Run run, double scale, double* out,
                                                     V* energy) const {
    const double* const table = tables_.data() + pencil.table;
    V products{};
    const auto add_square = [&](Index x, Index skipped) {
      V values[width];
      V slopes[width];
      DUALDYN_UNROLL
      for (Index i = 0; i < width; ++i) {
        values[i] = i < skipped ? V{} : cells[(x + i) * line_cell];
        slopes[i] = i < skipped ? V{} : cells[(x + i) * line_cell + 1];
      }
      transpose(values);
      transpose(slopes);
      Index at = pencil.first * run.plane_pitch + x;
      for (const double* factors = table; factors != table + 2 * width * pencil.window;
           factors += 2 * width, at += run.plane_pitch) {
        __builtin_prefetch(out + at + run.ahead, 1, 2);
        V sum = factors[0] * values[0];
        V other = factors[width] * slopes[0];
        DUALDYN_UNROLL
        for (Index q = 1; q < width; ++q) {
          sum += factors[q] * values[q];
          other += factors[width + q] * slopes[q];
        }
        sum += other;
        if (!Plain && run.weights) sum *= load(run.weights + at);
        if (!Plain && energy) products += sum * load(run.in + at);
        store(out + at, load(out + at) + scale * sum);
      }
    };
    // The last square is moved back so that it ends with the run. It goes first, since a load must
    // wait for a recent store that it partly overlaps.
    if (const Index rest = run.count % width; rest > 0) add_square(run.count - width, width - rest);
    for (Index x = 0; x + width <= run.count; x += width) add_square(x, 0);
    if (!Plain && energy) *energy += products;
  }

  std::vector<Pencil> pencils_;
  HostArray<double> tables_;
};

}  // namespace dualdyn::lean
