#pragma once

#include <algorithm>
#include <array>
#include <vector>

#include "runtime/memory.hpp"
#include "space.hpp"
#include "tile/row_stage.hpp"
#include "tile/tiling.hpp"

namespace dualdyn {

/// What the law stores at the quadrature points, in the order in which the tile kernel reads it:
/// by tile, pencil, plane, point of the row, number and lane. Lanes beyond the grid hold zeros.
template <class Real>
class PointData {
 public:
  PointData(const Space& space, const Grid& grid, const Tiling& tiling, const RowStage<Real>& stage)
      : per_point_(stage.shape().law_data + stage.shape().weight_data), offsets_{0} {
    for (const Tile& tile : tiling.tiles) {
      const Index3 size = tile.points.size();
      offsets_.push_back(offsets_.back() +
                         round_up(size[0], width) * size[1] * size[2] * per_point_);
    }
    numbers_ = allocate_untouched<Real>("dualdyn::point_data", offsets_.back());
    for_each_setup_task("dualdyn::prepare_points", static_cast<Index>(tiling.tiles.size()),
                        [&](Index tile, int) { prepare(space, grid, tiling, stage, tile); });
  }

  Index per_point() const { return per_point_; }
  const Simd<Real>* of(Index tile) const { return as_simd(numbers_.data() + offsets_[tile]); }

 private:
  static constexpr Index width = lanes<Real>;

  void prepare(const Space& space, const Grid& grid, const Tiling& tiling,
               const RowStage<Real>& stage, Index tile) const {
    const std::array<int, 3>& axes = tiling.axes;
    const Box& points = tiling.tiles[tile].points;
    Box in_patch_order;
    for (int a = 0; a < 3; ++a) {
      in_patch_order.begin[axes[a]] = points.begin[a];
      in_patch_order.end[axes[a]] = points.end[a];
    }
    Real* numbers = numbers_.data() + offsets_[tile];
    std::fill(numbers, numbers_.data() + offsets_[tile + 1], Real{0});

    // NOLINTNEXTLINE(performance-unnecessary-copy-initialization): each thread calls its own copy
    const MaterialField material = space.material();
    const Index3 size = points.size();
    GridMap map(space.patch(), grid.geometry, in_patch_order);
    std::vector<double> data(per_point_);
    for_each_index(in_patch_order, [&](const Index3& at) {
      const MappedPoint mapped = map(at);
      QuadraturePoint point{
          mapped.position,
          {},
          1.0 / mapped.weight,
          grid.weight(at) * space.volume_factor(mapped) * space.test_factor(mapped.weight)};
      const double scale = point.value_map / mapped.determinant;
      Index3 local{};
      for (int a = 0; a < 3; ++a) {
        for (int i = 0; i < 3; ++i) point.gradient_map[a][i] = scale * mapped.adjugate[axes[a]][i];
        local[a] = at[axes[a]] - points.begin[a];
      }
      stage.prepare(point, material, data.data());
      for (int a = 0; a < stage.shape().weight_data; ++a) {
        data[stage.shape().law_data + a] = mapped.weight_slope[axes[a]];
      }
      const Index slot = (local[0] / width * size[2] + local[2]) * size[1] + local[1];
      Real* lane = numbers + slot * per_point_ * width + local[0] % width;
      for (Index n = 0; n < per_point_; ++n) lane[n * width] = static_cast<Real>(data[n]);
    });
  }

  Index per_point_;
  std::vector<Index> offsets_;
  HostArray<Real> numbers_;
};

}  // namespace dualdyn
