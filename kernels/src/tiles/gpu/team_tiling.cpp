#include "tiles/gpu/team_tiling.hpp"

#include <algorithm>

#include "runtime/executor.hpp"

namespace dualdyn {
namespace {

/// Tiles are as deep as they can be while a model still has this many. Deep ones share fewer of
/// their control points.
constexpr Index enough_teams = 1000;
constexpr Index least_depth = 12;
constexpr Index most_depth = 96;

/// Where a segment of at most `length` points ends, so that the kernel's arrays hold it.
Index segment_end(const BasisTable& basis, const TileSizes& sizes, bool streamed, Index begin,
                  Index length) {
  const auto stride_of = [&](Index point) {
    return (basis.first[point] - basis.first[begin] + sizes.window() - 1) / sizes.planes();
  };
  const auto fits = [&](Index point) {
    if (!streamed)
      return basis.first[point] + basis.order - basis.first[begin] <= sizes.functions();
    return point - begin < sizes.stride_points() ||
           stride_of(point - sizes.stride_points()) < stride_of(point);
  };
  Index end = begin + 1;
  while (end < std::min(basis.size(), begin + length) && fits(end)) ++end;
  return end;
}

}  // namespace

TeamTiling::TeamTiling(const std::vector<PatchGrid>& grids,
                       const std::vector<PointStage::Shape>& shapes,
                       const std::vector<int>& orders) {
  Index planes = 0;
  for (const PatchGrid& part : grids) {
    const Index3 size = part.grid.size();
    planes += divide_up(size[0], tile_side) * divide_up(size[1], tile_side) * size[2];
  }
  const Index depth = std::clamp(planes / enough_teams, least_depth, most_depth);
  for (std::size_t i = 0; i < grids.size(); ++i)
    add_patch(grids[i], shapes[i], {orders[i], grids[i].space->dimension()}, depth);
}

void TeamTiling::add_segment(const BasisTable& basis, const TileSizes& sizes, bool streamed,
                             Index begin, Index end) {
  const Index lowest = basis.first[begin];
  Segment segment{static_cast<int>(end - begin),
                  static_cast<int>(basis.first[end - 1] + basis.order - lowest),
                  0,
                  static_cast<int>(links.size()),
                  static_cast<Index>(tables.size()),
                  begin,
                  lowest};
  const auto add_row = [&](Index point, Index first_function, int length) {
    for (Index function = first_function; function < first_function + length; ++function) {
      const Index a = point < end ? lowest + function - basis.first[point] : -1;
      tables.push_back(a >= 0 && a < basis.order
                           ? BasisEntry<double>{{basis.value(point)[a], basis.slope(point)[a]}}
                           : BasisEntry<double>{});
    }
  };
  for (Index point = begin; !streamed && point < begin + tile_side; ++point) {
    const auto first = static_cast<int>(point < end ? basis.first[point] - lowest : 0);
    links.push_back(std::clamp(segment.functions - sizes.order, 0, first));
    add_row(point, 0, sizes.functions());
  }
  for (Index point = begin; streamed && sizes.window_begin(segment.strides) < segment.functions;
       ++segment.strides) {
    const int first = sizes.window_begin(segment.strides);
    for (; point < end && basis.first[point] - lowest < first + sizes.planes(); ++point)
      add_row(point, first, sizes.window());
    links.push_back(static_cast<int>(point - begin));
  }
  segments.push_back(segment);
}

void TeamTiling::add_patch(const PatchGrid& part, const PointStage::Shape& shape,
                           const TileSizes& sizes, Index depth) {
  const Space& space = *part.space;
  check_team_patch_size(space.points());
  TeamPatch patch;
  patch.offset = space.offset();
  patch.first_tile = static_cast<Index>(tiles.size());
  patch.weight_data = shape.weight_data(space);
  patch.rational = space.rational();
  patch.squared_weight_tests = space.squared_weight_tests();
  patch.linear = shape.linear;
  Index3 counts{};
  for (int d = 0; d < 3; ++d) {
    patch.size[d] = space.size()[d];
    patch.grid[d] = part.grid.whole_size[d];
    patch.covers[d] = static_cast<Index>(covers.size());
    patch.first_segment[d] = static_cast<int>(segments.size());
    covers.resize(covers.size() + space.size()[d]);
    const BasisTable& basis = part.grid.basis[d];
    const Index length =
        divide_up(basis.size(), divide_up(basis.size(), d < 2 ? tile_side : depth));
    for (Index begin = 0; begin < basis.size(); begin += segments.back().points) {
      add_segment(basis, sizes, d == 2, begin, segment_end(basis, sizes, d == 2, begin, length));
      const int number = patch.segments[d]++;
      for (int f = 0; f < segments.back().functions; ++f) {
        Cover& cover = covers[patch.covers[d] + segments.back().first_function + f];
        cover = {cover.end == 0 ? number : cover.begin, number + 1};
      }
    }
    counts[d] = patch.segments[d];
  }
  for_each_index(whole(counts), [&](const Index3& at) {
    TeamTile tile;
    tile.patch = static_cast<int>(patches.size());
    for (int d = 0; d < 3; ++d) tile.segments[d] = patch.first_segment[d] + static_cast<int>(at[d]);
    const Box points = points_of(tile);
    const Box functions = support(part.grid.basis, points);
    tile.corner = space.offset() + flatten(functions.begin, space.size());
    tile.data = std::exchange(data_size, data_size + points.count() * shape.data(space));
    tile.sums = std::exchange(sums_size, sums_size + functions.count() * shape.components);
    tile.first_number =
        PointNumbering::first(space, part.grid) + flatten(points.begin, part.grid.whole_size);
    tiles.push_back(tile);
  });
  patches.push_back(patch);
}

Box TeamTiling::points_of(const TeamTile& tile) const {
  Box points;
  for (int d = 0; d < 3; ++d) {
    points.begin[d] = segments[tile.segments[d]].first_point;
    points.end[d] = points.begin[d] + segments[tile.segments[d]].points;
  }
  return points;
}

}  // namespace dualdyn
