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
/// It works on lines: runs of control points, `pitch` apart and padded to a multiple of `block`.
/// Each line gives `Fields` registers: the value and, if there are two, the derivative.
template <class Real>
class LaneStage {
 public:
  static constexpr Index block = 4;

  explicit LaneStage(const BasisTable& basis);

  /// The control point at which the lines passed below must begin.
  Index first(Index pencil) const { return pencils_[pencil].first; }

  template <int Fields>
  void interpolate(Index pencil, const Real* lines, Index pitch, Index count,
                   Simd<Real>* out) const {
    const Index window = pencils_[pencil].window;
    const V* table = as_simd(tables_.data()) + pencils_[pencil].offset;
    for (Index line = 0; line < count; line += block) {
      V sums[block * Fields] = {};
      const Real* source = lines + line * pitch;
      for (Index j = 0; j < window; ++j) {
        DUALDYN_UNROLL
        for (int i = 0; i < block * Fields; ++i) {
          sums[i] += source[i / Fields * pitch + j] * table[2 * j + i % Fields];
        }
      }
      DUALDYN_UNROLL
      for (int i = 0; i < block * Fields; ++i) out[line * Fields + i] = sums[i];
    }
  }

  /// Adds whole registers to the lines, so they need `lanes` of padding at their end.
  template <int Fields>
  void integrate(Index pencil, const Simd<Real>* in, Real* lines, Index pitch, Index count) const {
    const Pencil& entry = pencils_[pencil];
    const V* table = as_simd(tables_.data()) + entry.offset + 2 * entry.window;
    for (Index chunk = 0; chunk < entry.window; chunk += width, table += 2 * width) {
      const Index skipped = chunk == 0 ? 0 : entry.skipped;
      for (Index line = 0; line < count; line += block) {
        V sums[block * Fields] = {};
        const Real* source = reinterpret_cast<const Real*>(in + line * Fields);
        for (Index q = skipped; q < width; ++q) {
          DUALDYN_UNROLL
          for (int i = 0; i < block * Fields; ++i) {
            sums[i] += source[i * width + q] * table[2 * q + i % Fields];
          }
        }
        DUALDYN_UNROLL
        for (int i = 0; i < block; ++i) {
          Real* target = lines + (line + i) * pitch + chunk;
          store(target,
                load(target) +
                    (Fields == 1 ? sums[i] : sums[i * Fields] + sums[i * Fields + Fields - 1]));
        }
      }
    }
  }

 private:
  using V = Simd<Real>;
  static constexpr Index width = lanes<Real>;

  /// The table has a value and a slope register for each function of the window, over the points;
  /// then, for each chunk of `width` functions, for each point, over those functions.
  struct Pencil {
    Index first = 0;
    Index window = 0;   ///< functions that live at any of its points
    Index skipped = 0;  ///< leading points that reach only the first chunk
    Index offset = 0;   ///< of its table, in registers
  };

  std::vector<Pencil> pencils_;
  HostArray<Real> tables_;
};

template <class Real>
LaneStage<Real>::LaneStage(const BasisTable& basis) {
  std::vector<Real> tables;
  for (Index begin = 0; begin < basis.size(); begin += width) {
    const Index points = std::min(width, basis.size() - begin);
    Pencil pencil;
    pencil.first = basis.first[begin];
    pencil.window = basis.first[begin + points - 1] + basis.order - pencil.first;
    pencil.offset = static_cast<Index>(tables.size()) / width;
    tables.resize(tables.size() + 2 * width * (pencil.window + round_up(pencil.window, width)));
    Real* forward = &tables[pencil.offset * width];
    Real* backward = forward + 2 * width * pencil.window;
    for (Index q = 0; q < points; ++q) {
      const Index shift = basis.first[begin + q] - pencil.first;
      if (shift + basis.order <= width) pencil.skipped = q + 1;
      for (int a = 0; a < basis.order; ++a) {
        const Index j = shift + a;
        Real* by_function = forward + 2 * width * j + q;
        Real* by_point = backward + 2 * width * (j / width * width + q) + j % width;
        by_function[0] = by_point[0] = static_cast<Real>(basis.value(begin + q)[a]);
        by_function[width] = by_point[width] = static_cast<Real>(basis.slope(begin + q)[a]);
      }
    }
    pencils_.push_back(pencil);
  }
  tables_ = aligned_copy("dualdyn::lane_tables", tables);
}

}  // namespace dualdyn
