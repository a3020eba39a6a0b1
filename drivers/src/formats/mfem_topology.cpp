#include "formats/mfem_topology.hpp"

#include <algorithm>
#include <map>

#include <fmt/core.h>

#include "formats/patch_list.hpp"

namespace dualdyn {
namespace {

MfemCell read_mfem_cell(Scanner& text, int dimension) {
  constexpr std::array geometry_codes{0, 1, 3, 5};
  constexpr std::array geometry_names{"point", "segment", "square", "cube"};
  // MFEM goes round each square.
  constexpr std::array corner_of_vertex{0, 1, 3, 2, 4, 5, 7, 6};
  MfemCell cell;
  cell.attribute = text.integer("an attribute");
  cell.offset = text.offset();
  const Index code = text.integer("a geometry type");
  if (code != geometry_codes[dimension]) {
    text.refuse(fmt::format("expected the geometry type {}, a {}, found {}",
                            geometry_codes[dimension], geometry_names[dimension], code));
  }
  cell.corners.fill(-1);
  for (int i = 0; i < 1 << dimension; ++i) {
    const Index vertex = text.integer("the number of a vertex");
    if (std::count(cell.corners.begin(), cell.corners.end(), vertex) != 0) {
      text.refuse(fmt::format("the element has vertex {} twice", vertex));
    }
    cell.corners[corner_of_vertex[i]] = vertex;
  }
  return cell;
}

MfemEdge read_mfem_edge(Scanner& text) {
  MfemEdge edge;
  edge.knots = text.integer("the knot vector of an edge");
  edge.offset = text.offset();
  edge.from = text.integer("the number of a vertex");
  edge.to = text.integer("the number of a vertex");
  return edge;
}

void check_mfem_vertices(const Source& source, const MfemTopology& topology) {
  for (const MfemCell& element : topology.elements) {
    const Index highest = *std::max_element(element.corners.begin(), element.corners.end());
    if (highest >= topology.vertices) {
      source.refuse(element.offset, fmt::format("there is no vertex {}: the mesh has {}, from 0 on",
                                                highest, topology.vertices));
    }
  }
}

}  // namespace

MfemKey mfem_edge_key(Index from, Index to) {
  return {-1, -1, std::min(from, to), std::max(from, to)};
}

MfemKey mfem_key(const MfemCell& cell, int corner, int along) {
  MfemKey key{-1, -1, -1, -1};
  int count = 0;
  for (int other = 0; other < 8; ++other) {
    if (((other ^ corner) & ~along) == 0) key[count++] = cell.corners[other];
  }
  std::sort(key.begin(), key.end());
  return key;
}

MfemTopology read_mfem_topology(const Source& source, Scanner& text) {
  MfemTopology topology;
  text.expect("dimension");
  topology.dimension = static_cast<int>(text.integer("the dimension", 1, 3));
  text.expect("elements");
  const Index patches = text.integer("the number of elements");
  source.blame(text.offset(), [&] { check_patch_count(patches); });
  for (Index i = 0; i < patches; ++i) {
    topology.elements.push_back(read_mfem_cell(text, topology.dimension));
  }
  text.expect("boundary");
  const Index sides = text.integer("the number of boundary elements", 0, 6 * most_patches);
  for (Index i = 0; i < sides; ++i) {
    topology.boundary.push_back(read_mfem_cell(text, topology.dimension - 1));
  }
  text.expect("edges");
  const Index edges = text.integer("the number of edges", 0, 12 * most_patches);
  for (Index i = 0; i < edges; ++i) topology.edges.push_back(read_mfem_edge(text));
  text.expect("vertices");
  topology.vertices = text.integer("the number of vertices", 0, 8 * most_patches);
  topology.vertices_offset = text.offset();
  check_mfem_vertices(source, topology);
  return topology;
}

GeometryFile connect_mfem_sides(const Source& source, const MfemTopology& topology) {
  const int all = (1 << topology.dimension) - 1;
  const auto key_of = [&](const Side& side) {
    const int across = 1 << side.direction;
    return mfem_key(topology.elements[side.patch], side.upper ? across : 0, all & ~across);
  };
  std::vector<Side> sides;
  for (int patch = 0; patch < static_cast<int>(topology.elements.size()); ++patch) {
    for (int i = 0; i < 2 * topology.dimension; ++i) sides.push_back({i / 2, i % 2 == 1, patch});
  }

  GeometryFile file;
  std::map<MfemKey, std::vector<Side>> owners;
  for (const Side& side : sides) {
    std::vector<Side>& shared = owners[key_of(side)];
    if (shared.size() == 2) {
      source.refuse(topology.elements[side.patch].offset,
                    "this element has a side that two others share already");
    }
    if (shared.size() == 1) file.interfaces.push_back({shared.front(), side});
    shared.push_back(side);
  }
  for (const MfemCell& cell : topology.boundary) {
    const auto found = owners.find(mfem_key(cell, 0, all >> 1));
    if (found == owners.end()) {
      source.refuse(cell.offset, "this boundary element is no side of any element");
    }
    file.boundaries[cell.attribute].push_back(found->second.front());
  }
  // Where a mesh lists no boundary, MFEM gives every free side the attribute 1.
  for (const Side& side : sides) {
    if (topology.boundary.empty() && owners[key_of(side)].size() == 1) {
      file.boundaries[1].push_back(side);
    }
  }
  return file;
}

}  // namespace dualdyn
