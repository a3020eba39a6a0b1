#pragma once

#include <array>
#include <vector>

#include "runtime/team.hpp"
#include "tiles/point_stage.hpp"

// The cut of the patches' grids into tiles for teams, as the device reads it.

namespace dualdyn {

/// A tile of a solid has at most this many quadrature points in x and in y: one column of them for
/// each thread.
inline constexpr int tile_side = 8;

/// In 1D and 2D a tile is a strip, with a thread for each point in x. It has at most this many
/// points and functions in x, and points in y.
inline constexpr int strip_width = 64;
inline constexpr int strip_depth = 64;

/// A strip streams through y in strides of this many rows of control points, or of a divisor.
inline constexpr int strip_stride = 4;

/// The sizes that the kernel of a solid is compiled for. It also serves all lower orders, with
/// zeros in its tables.
struct TileSizes {
  int order;

  /// A tile streams through z in strides of this many planes of control points.
  static constexpr int planes = 2;

  /// The most functions of a tile in x and in y.
  KOKKOS_FUNCTION constexpr int functions() const { return order <= 4 ? tile_side : order + 6; }

  /// The planes that the points of one stride reach.
  KOKKOS_FUNCTION constexpr int window() const { return order + planes - 1; }

  /// The most planes of quadrature points in a stride.
  KOKKOS_FUNCTION constexpr int stride_points() const { return planes * order; }

  /// The first plane of the window, once a stride has been loaded.
  KOKKOS_FUNCTION constexpr int window_begin(int stride) const {
    return planes * (stride + 1) - window();
  }
};

/// How many layers of points the tiles of a grid have together.
Index tile_layers(int dimension, const Index3& grid);

/// The most points of a tile in each direction, in a model with so many layers.
Index3 tile_points(int dimension, Index layers);

/// A run of quadrature points in one direction, with the functions that live there.
///
/// Its `links` and its table depend on the direction:
/// - x and y of a solid: the first function of each of `tile_side` points, and a row of
///   TileSizes::functions() for each point.
/// - x of a strip: three lists of `strip_width` links, with each point's first function, and where
///   each function's points begin and end. Function f has row f % order of the table, by point.
/// - The direction that is streamed: where the points of each stride end, and a row as long as the
///   window for each point. A strip counts each row of control points as a stride.
struct Segment {
  int points = 0;
  int functions = 0;
  int strides = 0;
  int links = 0;
  Index table = 0;
  Index first_point = 0;
  Index first_function = 0;
};

/// A function's value, and its slope.
template <class Real>
using BasisEntry = Pack<Real, 2>;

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
  int mass_data = 0;  ///< 1 if each point also has its mass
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
  Span<const BasisEntry<Real>> tables;
  Index field_points = 0;
};

/// The same on the host. The tiles of a patch follow each other, in the order of the patches.
struct TeamTiling {
  /// What a patch's kernel is.
  struct Kind {
    PointStage::Shape shape;
    int order;  ///< that it is compiled for
    bool with_mass;
  };

  TeamTiling(const std::vector<PatchGrid>& grids, const std::vector<Kind>& kinds);

  Box points_of(const TeamTile& tile) const;

  std::vector<TeamPatch> patches;
  std::vector<TeamTile> tiles;
  std::vector<Segment> segments;
  std::vector<Cover> covers;
  std::vector<int> links;
  std::vector<BasisEntry<double>> tables;
  Index data_size = 0;
  Index sums_size = 0;

 private:
  void add_segment(const BasisTable& basis, Index begin, Index end);
  // These fill the links and the table of the last segment.
  void add_entry(const BasisTable& basis, int point, int function);
  void fill_side(const BasisTable& basis, const TileSizes& sizes);
  void fill_width(const BasisTable& basis, int order);
  void fill_stream(const BasisTable& basis, int planes, int window, int multiple);

  /// Adds the segments of one direction.
  void cut_direction(const BasisTable& basis, int dimension, int direction, int order,
                     Index layers);
  void add_patch(const PatchGrid& part, const Kind& kind, Index layers);
};

}  // namespace dualdyn
