#pragma once

#include <array>
#include <vector>

#include "runtime/memory.hpp"
#include "tiles/point_stage.hpp"

// The cut of the patches' grids into tiles for teams, as the device reads it.

namespace dualdyn {

/// A run of quadrature points in one direction, with the functions that live there.
struct Segment {
  int points = 0;
  int functions = 0;
  int order = 0;
  int links = 0;    ///< per point its first function; per function its first point, then their ends
  Index table = 0;  ///< `order` rows of values over the points, then as many of slopes
  Index first_point = 0;
  Index first_function = 0;
};

/// The segments that reach a function.
struct Cover {
  int begin = 0;
  int end = 0;
};

struct TeamPatch {
  Index offset = 0;  ///< of its control points in a field
  Index size[3] = {};
  Index grid[3] = {};
  Index covers[3] = {};  ///< where those of each direction begin
  int first_segment[3] = {};
  int segments[3] = {};
  Index first_tile = 0;
  int law = 0;  ///< where its bytes begin
  int weight_data = 0;
  bool rational = false;
  bool squared_weight_tests = false;
  bool linear = true;
};

/// Each tile writes its sums for all the control points that it reaches to a buffer of its own, by
/// plane, component and place in the plane. A second launch adds them in a fixed order. So there
/// are no atomics, and every run gives the same bits.
struct TeamTile {
  int patch = 0;
  int segments[3] = {};
  Index corner = 0;        ///< its first control point in a field
  Index data = 0;          ///< where its point data begins: by plane, number and point
  Index sums = 0;          ///< and its buffer
  Index first_number = 0;  ///< of its first point, by PointNumbering
};

template <class Real>
struct TeamTiles {
  Span<const TeamPatch> patches;
  Span<const TeamTile> tiles;
  Span<const Segment> segments;
  Span<const int> links;
  Span<const Real> tables;
  Index field_points = 0;
};

template <class Real>
class SegmentBasis {
 public:
  KOKKOS_FORCEINLINE_FUNCTION SegmentBasis(const TeamTiles<Real>& tiles, int segment)
      : points(tiles.segments(segment).points),
        functions(tiles.segments(segment).functions),
        order(tiles.segments(segment).order),
        links_(&tiles.links(tiles.segments(segment).links), points + 2 * functions),
        table_(&tiles.tables(tiles.segments(segment).table), 2 * order * points) {}

  KOKKOS_FORCEINLINE_FUNCTION int first(int q) const { return links_(q); }
  KOKKOS_FORCEINLINE_FUNCTION int first_point(int f) const { return links_(points + f); }
  KOKKOS_FORCEINLINE_FUNCTION int end_point(int f) const { return links_(points + functions + f); }
  KOKKOS_FORCEINLINE_FUNCTION Real value(int q, int a) const { return table_(a * points + q); }
  KOKKOS_FORCEINLINE_FUNCTION Real slope(int q, int a) const { return value(q, order + a); }

  int points;
  int functions;
  int order;

 private:
  Span<const int> links_;
  Span<const Real> table_;
};

/// The numbers in the three parts of a tile's scratch memory.
struct TeamScratch {
  int dimension;
  int components;
  bool gradient;
  bool weight_data;

  /// A plane of control points, and later of quadrature points.
  KOKKOS_FUNCTION int shared(int plane, int points) const {
    const int before = (gradient && dimension == 3 ? 2 : 1) * plane;
    const int after = (gradient ? dimension + (weight_data ? 1 : 0) : 1) * points;
    return components * (before > after ? before : after);
  }
  KOKKOS_FUNCTION int rows(int size) const {
    return components * (gradient ? dimension : 1) * size;
  }
  KOKKOS_FUNCTION int ring(int plane, int order) const { return components * order * plane; }
};

/// The same on the host. The tiles of a patch follow each other, in the order of the patches.
struct TeamTiling {
  /// Tiles shrink until their scratch fits, in numbers of `number_bytes`.
  TeamTiling(const std::vector<PatchGrid>& grids, const std::vector<PointStage::Shape>& shapes,
             int number_bytes);

  Box points_of(const TeamTile& tile) const;

  std::vector<TeamPatch> patches;
  std::vector<TeamTile> tiles;
  std::vector<Segment> segments;
  std::vector<Cover> covers;
  std::vector<int> links;
  std::vector<double> tables;
  Index data_size = 0;
  Index sums_size = 0;
  int scratch_size = 0;  ///< the most numbers that a tile needs

 private:
  void add_segments(const BasisTable& basis, Index functions, Index count);
  void add_patch(const PatchGrid& part, const PointStage::Shape& shape, const Index3& counts);
};

}  // namespace dualdyn
