#pragma once

#include <algorithm>

#include "box.hpp"
#include "runtime/simd.hpp"
#include "tile/tiling.hpp"

namespace dualdyn {

/// Where a field's entries lie, in the order of the tiling's axes.
struct FieldLayout {
  Index3 strides{};
  Index points = 0;
  int components = 1;
  const double* weights = nullptr;  ///< of a NURBS

  Index offset(const Index3& at) const {
    return at[0] * strides[0] + at[1] * strides[1] + at[2] * strides[2];
  }
};

/// Moves a tile's control points between a field and a compact copy, whose planes consist of one
/// line for each row and component. NURBS weights are applied on the way in and on the way out.
template <class Real>
class TileCopy {
 public:
  TileCopy(const Tile& tile, const FieldLayout& layout, Index line_block)
      : tile_(tile),
        layout_(layout),
        size_(tile.functions.size()),
        pitch_(round_up(size_[0] + lanes<Real> - 1, lanes<Real>)),
        lines_(round_up(size_[1] * layout.components, line_block)) {}

  Index pitch() const { return pitch_; }
  Index lines() const { return lines_; }
  Index planes() const { return size_[2]; }
  Index plane_pitch() const { return lines_ * pitch_; }
  Index size() const { return planes() * plane_pitch(); }

  void gather(const double* field, Real* copy) const {
    std::fill_n(copy, size(), Real{0});
    for_each_line(tile_.functions, [&](const Index3& at, int c, Index count) {
      const double* source = field + c * layout_.points + layout_.offset(at);
      Real* target = copy + line_offset(at, c);
      along_line(at, count, [&](Index i, Index strided, double weight) {
        target[i] = static_cast<Real>(weight * source[strided]);
      });
    });
  }

  /// Adds the owned part to the field, and leaves the rest in the buffer of slabs.
  void scatter(double scale, const Real* copy, double* field, double* slabs) const {
    for_each_line(tile_.owned, [&](const Index3& at, int c, Index count) {
      const Real* source = copy + line_offset(at, c);
      double* target = field + c * layout_.points + layout_.offset(at);
      along_line(at, count, [&](Index i, Index strided, double weight) {
        target[strided] += scale * weight * source[i];
      });
    });
    for (const Tile::Slab& slab : tile_.outgoing) {
      for_each_line(slab.box, [&](const Index3& at, int c, Index count) {
        const Real* source = copy + line_offset(at, c);
        double* target = slabs + slab_offset(slab, at, c);
        for (Index i = 0; i < count; ++i) target[i] = scale * source[i];
      });
    }
  }

  /// Adds what the other tiles left for this one.
  void collect(const double* slabs, double* field) const {
    for (const Tile::Slab& slab : tile_.incoming) {
      for_each_line(intersection(slab.box, tile_.owned), [&](const Index3& at, int c, Index count) {
        const double* source = slabs + slab_offset(slab, at, c);
        double* target = field + c * layout_.points + layout_.offset(at);
        along_line(at, count, [&](Index i, Index strided, double weight) {
          target[strided] += weight * source[i];
        });
      });
    }
  }

 private:
  Index line_offset(const Index3& at, int component) const {
    const Index3& origin = tile_.functions.begin;
    const Index line = (at[1] - origin[1]) * layout_.components + component;
    return (at[2] - origin[2]) * plane_pitch() + line * pitch_ + at[0] - origin[0];
  }

  Index slab_offset(const Tile::Slab& slab, const Index3& at, int component) const {
    return slab.offset * layout_.components + component * product(slab.box.size()) +
           slab.box.offset(at);
  }

  template <class Visit>
  void for_each_line(const Box& box, const Visit& visit) const {
    for (int c = 0; c < layout_.components; ++c) {
      for (Index k = box.begin[2]; k < box.end[2]; ++k) {
        for (Index j = box.begin[1]; j < box.end[1]; ++j) {
          visit(Index3{box.begin[0], j, k}, c, box.end[0] - box.begin[0]);
        }
      }
    }
  }

  /// Calls visit(i, offset in the field, weight), in a loop of its own for each common case.
  template <class Visit>
  void along_line(const Index3& at, Index count, const Visit& visit) const {
    const Index stride = layout_.strides[0];
    const double* weights = layout_.weights ? layout_.weights + layout_.offset(at) : nullptr;
    if (stride != 1) {
      for (Index i = 0; i < count; ++i) visit(i, i * stride, weights ? weights[i * stride] : 1.0);
    } else if (weights != nullptr) {
      for (Index i = 0; i < count; ++i) visit(i, i, weights[i]);
    } else {
      for (Index i = 0; i < count; ++i) visit(i, i, 1.0);
    }
  }

  const Tile& tile_;
  FieldLayout layout_;
  Index3 size_;
  Index pitch_;
  Index lines_;
};

}  // namespace dualdyn
