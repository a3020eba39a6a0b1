#include "formats/mfem_knots.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>
#include <utility>

#include <fmt/core.h>

namespace dualdyn {
namespace {

struct MfemLocalEdge {
  int corner;  ///< at its lower end
  int direction;
};

/// In MFEM's order. A square has the first four, and a segment the first.
constexpr std::array<MfemLocalEdge, 12> mfem_local_edges{{{0, 0},
                                                          {1, 1},
                                                          {2, 0},
                                                          {0, 1},
                                                          {4, 0},
                                                          {5, 1},
                                                          {6, 0},
                                                          {4, 1},
                                                          {0, 2},
                                                          {1, 2},
                                                          {3, 2},
                                                          {2, 2}}};
constexpr std::array mfem_edge_counts{0, 1, 4, 12};

/// The vertices of an edge, in the order of the element's parameter.
std::pair<Index, Index> mfem_edge_ends(const MfemCell& element, const MfemLocalEdge& edge) {
  return {element.corners[edge.corner], element.corners[edge.corner | 1 << edge.direction]};
}

/// To the digits with which MFEM writes a mesh by default.
bool has_symmetric_knots(const KnotVector& vector) {
  const std::vector<double>& knots = vector.knots();
  for (std::size_t i = 0; i < knots.size(); ++i) {
    const double gap = (knots[i] - knots.front()) - (knots.back() - knots[knots.size() - 1 - i]);
    if (!(std::abs(gap) <= 2e-6 * (knots.back() - knots.front()))) return false;
  }
  return true;
}

/// Edge i of a bar belongs to element i, and falling vertices mark its knots as reversed.
std::vector<std::array<MfemKnotUse, 3>> assign_mfem_bar_knots(const Source& source,
                                                              const MfemTopology& topology) {
  if (topology.edges.size() != topology.elements.size()) {
    source.refuse(topology.edges.front().offset,
                  fmt::format("expected {} edges, one per element, found {}",
                              topology.elements.size(), topology.edges.size()));
  }
  std::vector<std::array<MfemKnotUse, 3>> uses(topology.edges.size());
  for (std::size_t i = 0; i < uses.size(); ++i) {
    uses[i][0] = {topology.edges[i].knots, topology.edges[i].from > topology.edges[i].to};
  }
  return uses;
}

std::map<MfemKey, const MfemEdge*> index_mfem_edges(const Source& source,
                                                    const MfemTopology& topology) {
  std::map<MfemKey, const MfemEdge*> edges;
  for (const MfemEdge& edge : topology.edges) {
    if (!edges.emplace(mfem_edge_key(edge.from, edge.to), &edge).second) {
      source.refuse(edge.offset, fmt::format("the edge {} {} is listed twice", edge.from, edge.to));
    }
  }
  return edges;
}

}  // namespace

std::vector<MfemEdge> derive_mfem_edges(const MfemTopology& topology) {
  // A forest over the directions of all elements. The root of a family is its lowest member.
  std::vector<Index> parent(topology.elements.size() * topology.dimension);
  std::iota(parent.begin(), parent.end(), 0);
  const auto root = [&](Index i) {
    while (parent[i] != i) i = parent[i] = parent[parent[i]];
    return i;
  };
  std::vector<MfemEdge> edges;
  std::map<MfemKey, Index> first_member;
  Index first_direction = 0;
  for (const MfemCell& element : topology.elements) {
    for (int e = 0; e < mfem_edge_counts[topology.dimension]; ++e) {
      const auto [from, to] = mfem_edge_ends(element, mfem_local_edges[e]);
      const Index member = first_direction + mfem_local_edges[e].direction;
      const auto [known, is_new] = first_member.emplace(mfem_edge_key(from, to), member);
      if (topology.dimension == 1) {
        edges.push_back({member, from, to, element.offset});
      } else if (is_new) {
        edges.push_back({member, std::min(from, to), std::max(from, to), element.offset});
      } else {
        const Index mine = root(member);
        const Index theirs = root(known->second);
        parent[std::max(mine, theirs)] = std::min(mine, theirs);
      }
    }
    first_direction += topology.dimension;
  }
  std::vector<Index> family(parent.size());
  Index families = 0;
  for (Index i = 0; i < first_direction; ++i)
    family[i] = root(i) == i ? families++ : family[root(i)];
  for (MfemEdge& edge : edges) edge.knots = family[edge.knots];
  return edges;
}

std::vector<std::array<MfemKnotUse, 3>> assign_mfem_knots(const Source& source,
                                                          const MfemTopology& topology,
                                                          const std::vector<KnotVector>& knots,
                                                          bool derived) {
  for (const MfemEdge& edge : topology.edges) {
    if (edge.knots >= static_cast<Index>(knots.size())) {
      source.refuse(edge.offset,
                    fmt::format("there is no knot vector {}: the mesh has {}, from 0 on",
                                edge.knots, knots.size()));
    }
  }
  if (topology.dimension == 1) return assign_mfem_bar_knots(source, topology);

  std::vector<bool> symmetric(knots.size());
  std::transform(knots.begin(), knots.end(), symmetric.begin(), has_symmetric_knots);
  const std::map<MfemKey, const MfemEdge*> edges = index_mfem_edges(source, topology);
  std::vector<std::array<MfemKnotUse, 3>> uses;
  std::vector<bool> rises(knots.size());  // on an edge at the first vertex of some element
  for (const MfemCell& element : topology.elements) {
    const auto find_use = [&](const MfemLocalEdge& local) {
      const auto [from, to] = mfem_edge_ends(element, local);
      const auto found = edges.find(mfem_edge_key(from, to));
      if (found == edges.end()) {
        source.refuse(element.offset, fmt::format("`edges` lacks the edge {} {}", from, to));
      }
      const MfemEdge& edge = *found->second;
      if (local.corner == 0 && edge.from < edge.to) rises[edge.knots] = true;
      return MfemKnotUse{edge.knots, edge.from != from && !symmetric[edge.knots]};
    };
    std::array<MfemKnotUse, 3>& use = uses.emplace_back();
    for (int d = 0; d < topology.dimension; ++d) use[d] = find_use({0, d});
    for (int e = 0; e < mfem_edge_counts[topology.dimension]; ++e) {
      const MfemKnotUse opposite = find_use(mfem_local_edges[e]);
      const MfemKnotUse& first = use[mfem_local_edges[e].direction];
      if (opposite.index != first.index) {
        source.refuse(element.offset,
                      fmt::format("opposite edges of this element have the knot vectors {} and {}",
                                  first.index, opposite.index));
      }
      if (!derived && opposite.reversed != first.reversed) {
        source.refuse(element.offset,
                      fmt::format("knot vector {} is not symmetric, and opposite edges of this "
                                  "element run against each other; list `edges` that run alike",
                                  first.index));
      }
    }
  }
  // MFEM 4.9.1 lays the knots from the lower vertex of the edges at an element's first vertex,
  // however those are listed. If all of them fall, that fits the neighbours as well as the listing.
  for (const MfemEdge& edge : topology.edges) {
    if (symmetric[edge.knots] || rises[edge.knots]) continue;
    source.refuse(edge.offset,
                  fmt::format("cannot tell which way knot vector {} runs: it is not symmetric, and "
                              "its edges go from the higher vertex to the lower; list them the "
                              "other way, with the knots in that order",
                              edge.knots));
  }
  return uses;
}

KnotVector mirrored_knots(const KnotVector& knots) {
  std::vector<double> mirrored(knots.knots().rbegin(), knots.knots().rend());
  for (double& knot : mirrored) {
    knot = knot == knots.front() ? knots.back() : knots.front() + (knots.back() - knot);
  }
  return {knots.degree(), std::move(mirrored)};
}

}  // namespace dualdyn
