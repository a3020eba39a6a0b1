#include "tiles/gpu/team_tiling.hpp"

#include <algorithm>

#include "runtime/executor.hpp"

namespace dualdyn {
namespace {

/// Tiles are as deep as they can be while a model still has this many. Deep ones share fewer of
/// their control points.
constexpr Index enough_teams = 3000;
constexpr Index least_depth = 4;
constexpr Index most_depth = 48;

Index most_functions(const BasisTable& basis, Index count) {
  Index most = 0;
  for (Index s = 0; s < count; ++s) {
    most = std::max(most, basis.first[even_cut(basis.size(), count, s + 1) - 1] + basis.order -
                              basis.first[even_cut(basis.size(), count, s)]);
  }
  return most;
}

int scratch_of(const PatchGrid& part, const PointStage::Shape& shape, const Index3& counts) {
  const BasisTables& basis = part.grid.basis;
  const TeamScratch sizes{part.space->dimension(), shape.components, shape.uses_gradient,
                          shape.weight_data(*part.space) > 0};
  const auto row = static_cast<int>(most_functions(basis[0], counts[0]));
  const auto plane = static_cast<int>(row * most_functions(basis[1], counts[1]));
  const auto rows = static_cast<int>(divide_up(basis[1].size(), counts[1]));
  return sizes.shared(plane, rows * static_cast<int>(divide_up(basis[0].size(), counts[0]))) +
         sizes.rows(row * rows) + sizes.ring(plane, basis[2].order);
}

/// A plane of a tile has a point for each thread of a team, or two without a third direction.
Index3 count_columns(const PatchGrid& part, const PointStage::Shape& shape, int most_scratch) {
  const Index3 size = part.grid.size();
  Index points = Executor::most_team_size * (size[2] == 1 ? 2 : 1);
  while (true) {
    Index width = 1;
    while (width * width < points) width *= 2;
    Index3 counts{divide_up(size[0], std::max(width, points / size[1])), 1, 1};
    counts[1] = divide_up(size[1], points / divide_up(size[0], counts[0]));
    if (points == 1 || scratch_of(part, shape, counts) <= most_scratch) return counts;
    points = points * 3 / 4;
  }
}

}  // namespace

TeamTiling::TeamTiling(const std::vector<PatchGrid>& grids,
                       const std::vector<PointStage::Shape>& shapes, int number_bytes) {
  std::vector<Index3> counts;
  Index planes = 0;
  for (const PatchGrid& part : grids) {
    counts.push_back(
        count_columns(part, shapes[counts.size()], Executor::most_scratch_bytes / number_bytes));
    planes += product(counts.back()) * part.grid.size()[2];
  }
  const Index depth = std::clamp(planes / enough_teams, least_depth, most_depth);
  for (std::size_t i = 0; i < grids.size(); ++i) {
    counts[i][2] = divide_up(grids[i].grid.size()[2], depth);
    scratch_size = std::max(scratch_size, scratch_of(grids[i], shapes[i], counts[i]));
    add_patch(grids[i], shapes[i], counts[i]);
  }
}

void TeamTiling::add_segments(const BasisTable& basis, Index functions, Index count) {
  const std::size_t first_cover = covers.size();
  covers.resize(first_cover + functions);
  for (Index s = 0; s < count; ++s) {
    const Index begin = even_cut(basis.size(), count, s);
    const Index end = even_cut(basis.size(), count, s + 1);
    const Index lowest = basis.first[begin];
    const Segment& segment = segments.emplace_back(
        Segment{static_cast<int>(end - begin),
                static_cast<int>(basis.first[end - 1] + basis.order - lowest), basis.order,
                static_cast<int>(links.size()), static_cast<Index>(tables.size()), begin, lowest});
    for (int a = 0; a < basis.order; ++a) {
      for (Index q = begin; q < end; ++q) tables.push_back(basis.value(q)[a]);
    }
    for (int a = 0; a < basis.order; ++a) {
      for (Index q = begin; q < end; ++q) tables.push_back(basis.slope(q)[a]);
    }
    for (Index q = begin; q < end; ++q) links.push_back(static_cast<int>(basis.first[q] - lowest));
    const auto first = basis.first.begin() + begin;
    for (const int reach : {basis.order, 0}) {
      for (Index f = lowest; f < lowest + segment.functions; ++f) {
        links.push_back(
            static_cast<int>(std::upper_bound(first, first + segment.points, f - reach) - first));
      }
    }
    for (Index f = lowest; f < lowest + segment.functions; ++f) {
      Cover& cover = covers[first_cover + f];
      cover = {cover.end == 0 ? static_cast<int>(s) : cover.begin, static_cast<int>(s) + 1};
    }
  }
}

void TeamTiling::add_patch(const PatchGrid& part, const PointStage::Shape& shape,
                           const Index3& counts) {
  const Space& space = *part.space;
  TeamPatch patch;
  patch.offset = space.offset();
  patch.first_tile = static_cast<Index>(tiles.size());
  patch.weight_data = shape.weight_data(space);
  patch.rational = space.rational();
  patch.squared_weight_tests = space.squared_weight_tests();
  patch.linear = shape.linear;
  for (int d = 0; d < 3; ++d) {
    patch.size[d] = space.size()[d];
    patch.grid[d] = part.grid.whole_size[d];
    patch.covers[d] = static_cast<Index>(covers.size());
    patch.first_segment[d] = static_cast<int>(segments.size());
    patch.segments[d] = static_cast<int>(counts[d]);
    add_segments(part.grid.basis[d], space.size()[d], counts[d]);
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
