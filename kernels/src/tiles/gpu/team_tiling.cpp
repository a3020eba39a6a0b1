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

Index functions_until(const BasisTable& basis, Index begin, Index point) {
  return basis.first[point] + basis.order - basis.first[begin];
}

/// Counted from the start of the segment, and zero beyond its end.
int first_function_at(const BasisTable& basis, const Segment& segment, int point) {
  if (point >= segment.points) return 0;
  return static_cast<int>(basis.first[segment.first_point + point] - segment.first_function);
}

/// Whether the arrays of the kernel hold a segment from `begin` up to and with `point`.
bool fits(const BasisTable& basis, int dimension, int direction, int order, Index begin,
          Index point) {
  if (dimension < 3) return direction > 0 || functions_until(basis, begin, point) <= strip_width;
  const TileSizes sizes{order};
  if (direction < 2) return functions_until(basis, begin, point) <= sizes.functions();
  const auto stride_of = [&](Index own) {
    return (basis.first[own] - basis.first[begin] + sizes.window() - 1) / TileSizes::planes;
  };
  return point - begin < sizes.stride_points() ||
         stride_of(point - sizes.stride_points()) < stride_of(point);
}

}  // namespace

Index tile_layers(int dimension, const Index3& grid) {
  return dimension < 3 ? divide_up(grid[0], strip_width) * grid[1]
                       : divide_up(grid[0], tile_side) * divide_up(grid[1], tile_side) * grid[2];
}

Index3 tile_points(int dimension, Index layers) {
  const Index depth = std::clamp(layers / enough_teams, least_depth, most_depth);
  return dimension == 3 ? Index3{tile_side, tile_side, depth}
                        : Index3{strip_width, std::min<Index>(depth, strip_depth), 1};
}

TeamTiling::TeamTiling(const std::vector<PatchGrid>& grids, const std::vector<Kind>& kinds) {
  Index layers = 0;
  for (const PatchGrid& part : grids)
    layers += tile_layers(part.space->dimension(), part.grid.size());
  for (std::size_t i = 0; i < grids.size(); ++i) add_patch(grids[i], kinds[i], layers);
}

void TeamTiling::add_segment(const BasisTable& basis, Index begin, Index end) {
  segments.push_back({static_cast<int>(end - begin),
                      static_cast<int>(functions_until(basis, begin, end - 1)), 0,
                      static_cast<int>(links.size()), static_cast<Index>(tables.size()), begin,
                      basis.first[begin]});
}

/// Both count from the start of the segment, and may lie outside it.
void TeamTiling::add_entry(const BasisTable& basis, int point, int function) {
  const Segment& segment = segments.back();
  const Index own = segment.first_point + point;
  const Index a =
      point < segment.points ? segment.first_function + function - basis.first[own] : -1;
  tables.push_back(a >= 0 && a < basis.order
                       ? BasisEntry<double>{{basis.value(own)[a], basis.slope(own)[a]}}
                       : BasisEntry<double>{});
}

void TeamTiling::fill_side(const BasisTable& basis, const TileSizes& sizes) {
  const Segment& segment = segments.back();
  for (int point = 0; point < tile_side; ++point) {
    links.push_back(
        std::clamp(segment.functions - sizes.order, 0, first_function_at(basis, segment, point)));
    for (int function = 0; function < sizes.functions(); ++function)
      add_entry(basis, point, function);
  }
}

void TeamTiling::fill_width(const BasisTable& basis, int order) {
  const Segment& segment = segments.back();
  for (int point = 0; point < strip_width; ++point)
    links.push_back(std::min(strip_width - order, first_function_at(basis, segment, point)));
  const auto firsts = basis.first.begin() + segment.first_point;
  for (const int shift : {basis.order, 0}) {
    for (int function = 0; function < strip_width; ++function) {
      const Index last = segment.first_function + function - shift;
      links.push_back(
          static_cast<int>(std::upper_bound(firsts, firsts + segment.points, last) - firsts));
    }
  }
  for (int row = 0; row < order; ++row) {
    for (int point = 0; point < strip_width; ++point) {
      const int first = links[segment.links + point];
      add_entry(basis, point, first + (row + order - first % order) % order);
    }
  }
}

/// The number of strides becomes a multiple of `multiple`.
void TeamTiling::fill_stream(const BasisTable& basis, int planes, int window, int multiple) {
  Segment& segment = segments.back();
  int point = 0;
  for (int first = planes - window; first < segment.functions || segment.strides % multiple != 0;
       first += planes) {
    for (; point < segment.points && first_function_at(basis, segment, point) < first + planes;
         ++point) {
      for (int a = 0; a < window; ++a) add_entry(basis, point, first + a);
    }
    links.push_back(point);
    ++segment.strides;
  }
}

void TeamTiling::cut_direction(const BasisTable& basis, int dimension, int direction, int order,
                               Index layers) {
  const Index3 most = tile_points(dimension, layers);
  const Index length = divide_up(basis.size(), divide_up(basis.size(), most[direction]));
  for (Index begin = 0; begin < basis.size(); begin += segments.back().points) {
    Index end = begin + 1;
    while (end < std::min(basis.size(), begin + length) &&
           fits(basis, dimension, direction, order, begin, end))
      ++end;
    add_segment(basis, begin, end);
    if (dimension == 3 && direction < 2) {
      fill_side(basis, {order});
    } else if (dimension == 3) {
      fill_stream(basis, TileSizes::planes, TileSizes{order}.window(), 1);
    } else if (direction == 0) {
      fill_width(basis, order);
    } else if (direction == 1) {
      fill_stream(basis, 1, dimension == 2 ? order : 1, dimension == 2 ? strip_stride : 1);
    }
  }
}

void TeamTiling::add_patch(const PatchGrid& part, const Kind& kind, Index layers) {
  const PointStage::Shape& shape = kind.shape;
  const Space& space = *part.space;
  check_team_patch_size(space.points());
  TeamPatch patch;
  patch.offset = space.offset();
  patch.first_tile = static_cast<Index>(tiles.size());
  patch.weight_data = shape.weight_data(space);
  patch.mass_data = kind.with_mass ? 1 : 0;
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
    cut_direction(part.grid.basis[d], space.dimension(), d, kind.order, layers);
    patch.segments[d] = static_cast<int>(segments.size()) - patch.first_segment[d];
    for (int number = 0; number < patch.segments[d]; ++number) {
      const Segment& segment = segments[patch.first_segment[d] + number];
      for (int f = 0; f < segment.functions; ++f) {
        Cover& cover = covers[patch.covers[d] + segment.first_function + f];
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
    tile.data = std::exchange(data_size,
                              data_size + points.count() * (shape.data(space) + patch.mass_data));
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
