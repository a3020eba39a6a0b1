#include "tiles/cpu/tiling.hpp"

#include <algorithm>
#include <utility>

namespace dualdyn {
namespace {

// A small grid is cut further, across the lanes where that repeats no arithmetic, until there are
// this many tiles or they would be too short to pay for their launch.
constexpr Index enough_tiles = 16;
constexpr Index least_tile_work = 6000;  // points times components

/// The patch's own order, unless a thin direction would leave lanes empty or rows short.
std::array<int, 3> choose_axes(const BasisTables& basis, int dimension, Index lanes) {
  const auto lane_use = [&](int d) {
    return static_cast<double>(basis[d].size()) /
           static_cast<double>(round_up(basis[d].size(), lanes));
  };
  std::array<int, 3> axes{0, 1, 2};
  for (int d = 1; d < dimension; ++d) {
    if (lane_use(d) > 1.15 * lane_use(axes[0])) std::swap(axes[0], axes[d]);
  }
  if (dimension == 3 && basis[axes[1]].size() < std::min<Index>(24, basis[axes[2]].size())) {
    std::swap(axes[1], axes[2]);
  }
  return axes;
}

/// Control points per tile, apart from the shared ones. The planes of a pencil should stay near the
/// first-level cache. Pencils repeat no arithmetic, so many of them only make the copies' rows
/// long.
Index3 preferred_extent(int dimension, int components) {
  if (dimension == 1) return {2048, 1, 1};
  if (dimension == 2) return {64, 96 / components, 1};
  return {96, components == 1 ? 44 : 16, 16};
}

Index3 count_tiles(const BasisTables& tables, int dimension, int components, Index pencils) {
  const Index3 extent = preferred_extent(dimension, components);
  Index3 counts{};
  Index work = components;
  for (int d = 0; d < 3; ++d) {
    counts[d] = std::min(tables[d].size(), divide_up(tables[d].first.back() + 1, extent[d]));
    work *= tables[d].size();
  }
  const Index wanted = std::min(enough_tiles, work / least_tile_work / 2 * 2);
  counts[0] = std::min(pencils, std::max(counts[0], divide_up(wanted, counts[1] * counts[2])));
  return counts;
}

/// The points of an `other` grid that go with a box of those of the first. A cut lies before the
/// first point, or pencil, that reaches no function which the first grid has left behind.
Box points_beside(const BasisTables& tables, const Box& points, const BasisTables& other,
                  Index lanes) {
  const auto cut = [&](int d, Index point) {
    if (point == 0) return Index{0};
    if (point == tables[d].size()) return other[d].size();
    const std::vector<Index>& first = other[d].first;
    const Index found =
        std::lower_bound(first.begin(), first.end(), tables[d].first[point]) - first.begin();
    return std::min(round_up(found, d == 0 ? lanes : 1), other[d].size());
  };
  Box box;
  for (int d = 0; d < 3; ++d) {
    box.begin[d] = cut(d, points.begin[d]);
    box.end[d] = cut(d, points.end[d]);
  }
  return box;
}

/// Widens a box of functions. It treats each direction on its own, also if there are no points, so
/// that the boxes of all tiles stay in rows and in order.
void include_support(const BasisTables& tables, const Box& points, Box& functions) {
  for (int d = 0; d < 3; ++d) {
    const std::vector<Index>& first = tables[d].first;
    if (points.begin[d] < points.end[d])
      functions.begin[d] = std::min(functions.begin[d], first[points.begin[d]]);
    if (points.end[d] > 0)
      functions.end[d] = std::max(functions.end[d], first[points.end[d] - 1] + tables[d].order);
  }
}

/// Cuts `functions` less `owned` into at most one slab per direction.
void add_outgoing(Tile& tile, Index lanes, Index& slab_points) {
  Box rest = tile.functions;
  for (int d = 2; d >= 0; --d) {
    Box slab = rest;
    slab.begin[d] = rest.end[d] = tile.owned.end[d];
    if (slab.empty()) continue;
    tile.outgoing.push_back({slab, slab_points});
    slab_points += round_up(slab.size()[0], lanes) * slab.size()[1] * slab.size()[2];
  }
}

void link_neighbours(std::vector<Tile>& tiles, const Index3& counts) {
  for_each_index(whole(counts), [&](const Index3& at) {
    Tile& tile = tiles[flatten(at, counts)];
    Box sources{at, {at[0] + 1, at[1] + 1, at[2] + 1}};
    for (int d = 0; d < 3; ++d) {
      for (Index3 other = at; other[d]-- > 0; sources.begin[d] = other[d]) {
        if (tiles[flatten(other, counts)].functions.end[d] <= tile.owned.begin[d]) break;
      }
    }
    for_each_index(sources, [&](const Index3& source) {
      for (const Tile::Slab& slab : tiles[flatten(source, counts)].outgoing) {
        if (!intersection(slab.box, tile.owned).empty()) tile.incoming.push_back(slab);
      }
    });
  });
}

}  // namespace

Index Tiling::tile_of(const Index3& point) const {
  Index tile = 0;
  for (int d = 0; d < 3; ++d) {
    const Index stride = strides(counts)[d];
    tile += stride * find_part(counts[d], point[d],
                               [&](Index part) { return tiles[part * stride].points.begin[d]; });
  }
  return tile;
}

std::vector<Tiling> cut_into_tiles(const std::vector<const BasisTables*>& bases, int dimension,
                                   int components, Index lanes) {
  Tiling tiling;
  const std::array<int, 3> axes = tiling.axes = choose_axes(*bases.front(), dimension, lanes);
  std::vector<BasisTables> grids;
  grids.reserve(bases.size());
  Index last_function = 0;  // across the lanes
  for (const BasisTables* basis : bases) {
    const BasisTable& across = (*basis)[axes[0]];
    grids.push_back({across, (*basis)[axes[1]], (*basis)[axes[2]]});
    last_function = std::max(last_function, across.first.back() + across.order - 1);
  }
  const BasisTables& tables = grids.front();
  const Index3 units{divide_up(tables[0].size(), lanes), tables[1].size(), tables[2].size()};
  const Index3 counts = tiling.counts = count_tiles(tables, dimension, components, units[0]);
  for_each_index(whole(counts), [&](const Index3& at) {
    Tile tile;
    tile.points = even_part(units, counts, at);
    tile.points.begin[0] *= lanes;
    tile.points.end[0] = std::min(tile.points.end[0] * lanes, tables[0].size());
    tile.functions = support(tables, tile.points);
    for (std::size_t other = 1; other < grids.size(); ++other)
      include_support(grids[other], points_beside(tables, tile.points, grids[other], lanes),
                      tile.functions);
    tile.functions.begin[0] = tile.functions.begin[0] / lanes * lanes;
    tile.functions.end[0] = std::min(round_up(tile.functions.end[0], lanes), last_function + 1);
    tile.owned = tile.functions;
    for (int d = 0; d < 3; ++d) {
      const Index unit = d == 0 ? lanes : 1;
      if (at[d] + 1 < counts[d])
        tile.owned.end[d] = tables[d].first[tile.points.end[d]] / unit * unit;
    }
    add_outgoing(tile, lanes, tiling.slab_points);
    tiling.tiles.push_back(std::move(tile));
  });
  link_neighbours(tiling.tiles, counts);
  std::vector<Tiling> tilings(grids.size(), tiling);
  for (std::size_t other = 1; other < grids.size(); ++other) {
    for (Tile& tile : tilings[other].tiles)
      tile.points = points_beside(tables, tile.points, grids[other], lanes);
  }
  return tilings;
}

}  // namespace dualdyn
