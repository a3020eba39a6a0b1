#pragma once

#include <array>
#include <vector>

#include "formats/geometry_file.hpp"
#include "text/scanner.hpp"

namespace dualdyn {

/// A patch, or a side of one, by its vertices.
struct MfemCell {
  Index attribute = 0;
  /// Bit d of a corner's index says whether it is at the upper end of direction d.
  std::array<Index, 8> corners{};
  std::size_t offset = 0;  ///< in the source
};

struct MfemEdge {
  Index knots = 0;  ///< the index of its knot vector, which runs from `from` to `to`
  Index from = 0;
  Index to = 0;
  std::size_t offset = 0;
};

/// The sections from `dimension` to `vertices`.
struct MfemTopology {
  int dimension = 0;
  std::vector<MfemCell> elements;
  std::vector<MfemCell> boundary;
  std::vector<MfemEdge> edges;  ///< may be empty
  Index vertices = 0;
  std::size_t vertices_offset = 0;
};

/// Names a vertex, an edge or a face for all cells that share it: its vertices in rising order,
/// after a -1 for each that it has fewer than four.
using MfemKey = std::array<Index, 4>;

MfemKey mfem_edge_key(Index from, Index to);

/// The key of the part of a cell that reaches from `corner` along the directions whose bits are
/// set in `along`, two at most.
MfemKey mfem_key(const MfemCell& cell, int corner, int along);

MfemTopology read_mfem_topology(const Source& source, Scanner& text);

/// The interfaces and the boundaries, with no patches yet.
GeometryFile connect_mfem_sides(const Source& source, const MfemTopology& topology);

}  // namespace dualdyn
