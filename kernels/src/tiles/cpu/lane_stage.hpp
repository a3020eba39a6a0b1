#pragma once

#include <vector>

#include "bspline.hpp"
#include "runtime/memory.hpp"
#include "runtime/simd.hpp"

namespace dualdyn {

/// The contraction across the SIMD lanes, and its transpose.
///
/// A pencil is one register of neighbouring quadrature points in this direction. This contraction
/// comes first, where the data is smallest, and leaves the lanes independent in the other two.
/// The control points lie in chunks of one register, `chunk_pitch` registers apart, and each chunk
/// holds `lines` of them in a row: a multiple of `block`. A line gives `Fields` registers at the
/// points: the value and, if there are two, the derivative.
template <class Real>
class LaneStage {
 public:
  using V = Simd<Real>;
  static constexpr Index block = 6;

  explicit LaneStage(const BasisTable& basis);

  /// The chunk at which the control points passed below must begin.
  Index first_chunk(Index pencil) const { return pencils_[pencil].first / width; }

  template <int Fields>
  [[gnu::noinline]] void interpolate(Index pencil, const V* chunks, Index chunk_pitch, Index lines,
                                     V* out) const {
    const Pencil& entry = pencils_[pencil];
    const Index begin = entry.first % width;
    const Index end = begin + entry.window;
    const V* const table = as_simd(tables_.data()) + entry.offset;
    for (Index line = 0; line < lines; line += block, out += block * Fields) {
      V sums[block * Fields] = {};
      const V* factors = table;
      for (auto j = static_cast<std::size_t>(begin); j < static_cast<std::size_t>(end);
           ++j, factors += 2) {
        const Real* source =
            reinterpret_cast<const Real*>(chunks + j / width * chunk_pitch + line) + j % width;
        DUALDYN_UNROLL
        for (int i = 0; i < block * Fields; ++i)
          sums[i] += source[i / Fields * width] * factors[i % Fields];
      }
      DUALDYN_UNROLL
      for (int i = 0; i < block * Fields; ++i) out[i] = sums[i];
    }
  }

  /// Adds to the chunks, and leaves `in` zero.
  template <int Fields>
  [[gnu::noinline]] void integrate(Index pencil, V* in, V* chunks, Index chunk_pitch,
                                   Index lines) const {
    const Pencil& entry = pencils_[pencil];
    const V* const table = as_simd(tables_.data()) + entry.offset + 2 * entry.window;
    const PointRange* const ranges = &ranges_[entry.ranges];
    const Index count = entry.chunks;
    for (Index line = 0; line < lines; line += block, in += block * Fields) {
      for (Index chunk = 0; chunk < count; ++chunk) {
        V* target = chunks + chunk * chunk_pitch + line;
        V sums[block];
        V others[block] = {};
        DUALDYN_UNROLL
        for (int i = 0; i < block; ++i) sums[i] = target[i];
        for (Index q = ranges[chunk].begin; q < ranges[chunk].end; ++q) {
          const Real* source = reinterpret_cast<const Real*>(in) + q;
          const V* factors = table + 2 * (chunk * width + q);
          DUALDYN_UNROLL
          for (int i = 0; i < block; ++i) {
            sums[i] += source[i * Fields * width] * factors[0];
            if constexpr (Fields == 2) others[i] += source[(2 * i + 1) * width] * factors[1];
          }
        }
        DUALDYN_UNROLL
        for (int i = 0; i < block; ++i) target[i] = sums[i] + others[i];
      }
      DUALDYN_UNROLL
      for (int i = 0; i < block * Fields; ++i) in[i] = zero_;
    }
  }

 private:
  static constexpr Index width = lanes<Real>;

  /// The table has a value and a slope register for each function of the window, over the points;
  /// then for each chunk and point, over the chunk's functions.
  struct Pencil {
    Index first = 0;
    Index window = 0;  ///< functions that live at any of its points
    Index chunks = 0;  ///< that those lie in
    Index offset = 0;  ///< of its table, in registers
    Index ranges = 0;  ///< of its first chunk's range
  };

  /// The points of a pencil that reach a chunk.
  struct PointRange {
    Index begin = width;
    Index end = 0;
  };

  V zero_{};  // a literal would make a call of memset, which costs more than these few stores
  std::vector<Pencil> pencils_;
  std::vector<PointRange> ranges_;
  HostArray<Real> tables_;
};

template <class Real>
LaneStage<Real>::LaneStage(const BasisTable& basis) {
  std::vector<Real> tables;
  for (Index begin = 0; begin < basis.size(); begin += width) {
    const Index points = std::min(width, basis.size() - begin);
    Pencil& pencil = pencils_.emplace_back();
    pencil.first = basis.first[begin];
    pencil.window = basis.first[begin + points - 1] + basis.order - pencil.first;
    pencil.chunks = divide_up(pencil.first % width + pencil.window, width);
    pencil.offset = static_cast<Index>(tables.size()) / width;
    pencil.ranges = static_cast<Index>(ranges_.size());
    ranges_.resize(pencil.ranges + pencil.chunks);
    tables.resize(tables.size() + 2 * width * (pencil.window + pencil.chunks * width));
    Real* forward = &tables[pencil.offset * width];
    Real* backward = forward + 2 * width * pencil.window;
    for_each_index(whole({basis.order, points, 1}), [&](const Index3& at) {
      const Index q = at[1];
      const Index function = basis.first[begin + q] + at[0];
      const Index chunk = function / width - pencil.first / width;
      Real* by_function = forward + 2 * width * (function - pencil.first) + q;
      Real* by_point = backward + 2 * width * (chunk * width + q) + function % width;
      by_function[0] = by_point[0] = static_cast<Real>(basis.value(begin + q)[at[0]]);
      by_function[width] = by_point[width] = static_cast<Real>(basis.slope(begin + q)[at[0]]);
      PointRange& range = ranges_[pencil.ranges + chunk];
      range = {std::min(range.begin, q), q + 1};
    });
  }
  tables_ = aligned_copy("dualdyn::lane_tables", tables);
}

}  // namespace dualdyn
