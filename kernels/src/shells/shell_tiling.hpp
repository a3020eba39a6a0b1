#pragma once

#include <vector>

#include "surface.hpp"

// The quadrature points of a shell, cut into tiles. The CPU and the team kernel have the same
// layout with other sizes. A *chunk* is the points of one segment in one row.

namespace dualdyn {

/// A run of points along u, with the B-splines that live there.
struct ShellSegment {
  static constexpr int most_functions = 16;

  Index first_point;  ///< of its grid
  int points;
  int first;  ///< its first function, among those of its tile
  int functions;
  int padded;  ///< their number, rounded up to whole chunks
  /// Where its numbers begin: by function, derivative and point; and then by point, derivative and
  /// padded function. They are zero beyond the run.
  Index table;
};

/// The points of one parameter v.
struct ShellRow {
  int first;    ///< its first function, among those of its tile
  Index table;  ///< where its numbers begin, by derivative and function
};

/// Some segments in some rows. Its chunks lie by segment and row.
struct ShellTile {
  int section;  ///< among those of its kind
  int order;    ///< along v
  int numbers;  ///< per point
  Index first_segment;
  int segments;
  Index first_row;
  int rows;

  int functions[2];
  int owned[2];   ///< the first of those, which it adds straight to the field
  Index corner;   ///< its first control point in a field
  Index pitch;    ///< from one row of those to the next
  Index weights;  ///< where that of the corner lies; -1 for B-splines
  Index first_chunk;
  Index data;           ///< where its point data begin
  Index sums;           ///< and its sums at the other functions, by component, v and u
  Index overlaps[2];    ///< the range of those that it collects
  double first_number;  ///< the PointNumbering of its first row, and the step to the next
  double row_numbers;
};

/// Sums of an earlier tile, which belong to the control points of another.
struct ShellOverlap {
  Index sums;
  int pitch;
  int component_pitch;
  int size[2];
};

/// The most of each that a tile has.
struct ShellTileSizes {
  int width;  ///< the points of a segment
  int segments;
  int rows;
  int row_functions;
};

/// What the tiling needs to know of a patch.
struct ShellPart : PatchGrid {
  int section;
  int numbers;  ///< per point
};

struct ShellTiling {
  /// No grid may be empty.
  ShellTiling(const std::vector<ShellPart>& parts, const ShellTileSizes& sizes);

  /// Where a point of a part's grid lies.
  struct Place {
    Index chunk;
    Index data;  ///< its first number; the others follow a chunk's width apart
    int lane;
  };
  Place place(std::size_t part, const Index3& at) const;

  /// The segment and the column of tiles of each point along u, and the row of tiles of each along
  /// v.
  struct Cuts {
    Index first_tile;
    Index end_tile;
    Index columns;
    std::vector<Index> segment_of;
    std::vector<Index> column_of;
    std::vector<Index> band_of;
    Index first_row;
  };

  int width;
  std::vector<Cuts> cuts;  ///< by part
  std::vector<ShellSegment> segments;
  std::vector<ShellRow> rows;
  std::vector<ShellTile> tiles;
  std::vector<ShellOverlap> overlaps;
  std::vector<double> tables;
  std::vector<double> weights;
  Index chunks = 0;
  Index data_size = 0;
  Index sums_size = 0;

 private:
  /// A run of segments or of rows, with its functions.
  struct Run {
    Index begin;
    Index end;
    Index first;
    Index functions;
  };

  std::vector<Run> add_segments(const CurveTable& basis, int per_tile);
  std::vector<Run> add_rows(const CurveTable& basis, const ShellTileSizes& sizes);
  void add_tiles(const ShellPart& part, const std::array<std::vector<Run>, 2>& runs);
};

}  // namespace dualdyn
