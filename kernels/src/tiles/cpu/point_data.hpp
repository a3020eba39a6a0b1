#pragma once

#include <algorithm>
#include <array>
#include <vector>

#include "runtime/memory.hpp"
#include "runtime/simd.hpp"
#include "space.hpp"
#include "tiles/cpu/tiling.hpp"
#include "tiles/point_stage.hpp"

namespace dualdyn {

/// What the law stores at the quadrature points, in the order in which the tile kernel reads it:
/// by tile, pencil, plane, point of the row, number and lane. Lanes beyond the grid hold zeros.
template <class Real>
class PointData {
 public:
  PointData(const Tiling& tiling, Index per_point) : per_point_(per_point), offsets_{0} {
    for (const Tile& tile : tiling.tiles) {
      const Index3 size = tile.points.size();
      offsets_.push_back(offsets_.back() +
                         round_up(size[0], width) * size[1] * size[2] * per_point_);
    }
    numbers_ = allocate_on_host<Real>("dualdyn::point_data", offsets_.back());
  }

  Index per_point() const { return per_point_; }
  const HostArray<Real>& numbers() const { return numbers_; }
  Simd<Real>* of(Index tile) const { return as_simd(numbers_.data() + offsets_[tile]); }

  /// Of one of the numbers of a point, which is counted in the order of the tiling's axes.
  Index place(const Tiling& tiling, Index tile, const Index3& at, Index number) const {
    const Box& points = tiling.tiles[tile].points;
    const Index3 size = points.size();
    const Index across = at[0] - points.begin[0];
    const Index slot =
        (across / width * size[2] + at[2] - points.begin[2]) * size[1] + at[1] - points.begin[1];
    return offsets_[tile] + (slot * per_point_ + number) * width + across % width;
  }

  void prepare(const Space& space, const Grid& grid, const Tiling& tiling, const PointStage& law,
               Index tile) const {
    const std::array<int, 3>& axes = tiling.axes;
    const Box& points = tiling.tiles[tile].points;
    Box in_patch_order;
    for (int a = 0; a < 3; ++a) {
      in_patch_order.begin[axes[a]] = points.begin[a];
      in_patch_order.end[axes[a]] = points.end[a];
    }
    std::fill(numbers_.data() + offsets_[tile], numbers_.data() + offsets_[tile + 1], Real{0});
    law.prepare_box(space, grid, in_patch_order, axes, [&](const Index3& at, const double* data) {
      Real* lane =
          numbers_.data() + place(tiling, tile, {at[axes[0]], at[axes[1]], at[axes[2]]}, 0);
      for (Index n = 0; n < per_point_; ++n) lane[n * width] = static_cast<Real>(data[n]);
    });
  }

 private:
  static constexpr Index width = lanes<Real>;

  Index per_point_;
  std::vector<Index> offsets_;
  HostArray<Real> numbers_;
};

}  // namespace dualdyn
