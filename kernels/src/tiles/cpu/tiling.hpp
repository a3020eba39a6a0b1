#pragma once

#include <array>
#include <vector>

#include "grid_spline.hpp"

namespace dualdyn {

/// A box of quadrature points, and the control points that it reaches.
///
/// Neighbours share control points. Each is owned by one tile, which adds its own part straight to
/// the result. The others leave theirs in a buffer, from which the owner adds them afterwards in a
/// fixed order. So all tiles can run at once, without atomics or colours.
struct Tile {
  /// A box of shared control points, as it lies in the buffer: one component after the other,
  /// with rows of whole chunks.
  struct Slab {
    Box box;
    Index offset = 0;  ///< in control points
  };

  Box points;
  Box functions;
  Box owned;                   ///< the lower corner of `functions`
  std::vector<Slab> outgoing;  ///< the rest of `functions`
  std::vector<Slab> incoming;  ///< those of other tiles that overlap `owned`
};

/// The cut of a grid into tiles. All boxes are in the order of `axes`.
struct Tiling {
  /// The directions of the patch that run across the SIMD lanes, along a row and across the planes.
  std::array<int, 3> axes{0, 1, 2};
  std::vector<Tile> tiles;
  Index slab_points = 0;  ///< the size of the buffer
  Index3 counts{};        ///< of the tiles, whose first direction runs fastest

  /// The number of the one that has a point.
  Index tile_of(const Index3& point) const;
};

/// Tiles begin at multiples of `lanes` points in their first direction, and their boxes of control
/// points consist of whole chunks of as many, except at the end of the patch.
///
/// It cuts the first of some grids on one patch. The others get the same tiles, each with its own
/// box of points, which may be empty.
std::vector<Tiling> cut_into_tiles(const std::vector<const BasisTables*>& bases, int dimension,
                                   int components, Index lanes);

}  // namespace dualdyn
