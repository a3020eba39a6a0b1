#include "hinges.hpp"

#include <algorithm>
#include <map>
#include <queue>
#include <tuple>

#include <dualdyn/error.hpp>

#include "message.hpp"

namespace dualdyn {
namespace {

HingeLeaf leaf_at(const std::vector<Space>& patches, const Side& side, bool reversed = false) {
  const KnotVector& knots = patches[side.patch].knots()[side.direction];
  return {side.patch, side.direction, side.upper ? knots.back() : knots.front(), side.upper,
          reversed};
}

void add_inner_hinges(const Space& patch, std::vector<Hinge>& hinges) {
  for (int d = 0; d < 2; ++d) {
    const std::vector<double>& knots = patch.knots()[d].knots();
    const int degree = patch.knots()[d].degree();
    for (Index i = degree + 1; i + degree <= patch.knots()[d].size(); ++i) {
      if (knots[i] == knots[i + degree - 1])
        hinges.push_back(
            {{patch.number(), d, knots[i], true}, {patch.number(), d, knots[i], false}});
    }
  }
}

struct JoinedEdge {
  Side side;
  bool reversed;  ///< against the first of its joint
};

/// Where more than two sides meet, their interfaces all have the same first side.
std::vector<std::vector<JoinedEdge>> joined_edges(const Topology& topology) {
  std::map<std::array<int, 3>, std::size_t> numbers;
  std::vector<std::vector<JoinedEdge>> joints;
  for (const Interface& interface : topology.interfaces) {
    const auto& [first, second] = interface.sides;
    const auto [known, is_new] =
        numbers.insert({{first.patch, first.direction, first.upper ? 1 : 0}, joints.size()});
    if (is_new) joints.push_back({{first, false}});
    joints[known->second].push_back({second, interface.reversed[0]});
  }
  return joints;
}

/// The unit vector in the surface that leaves it across the middle of an edge.
Point outward(const std::vector<Patch>& patches, const Side& side) {
  Point parameter{0.5, 0.5, 0.0};
  parameter[side.direction] = side.upper ? 1.0 : 0.0;
  const MappedPoint point = map_point(patches[side.patch], parameter);
  const Point across = unit(point.adjugate[side.direction]);
  return side.upper == (point.determinant > 0.0) ? across : difference({}, across);
}

/// 1 if the parameter along a side runs anticlockwise around its patch.
double turning_sense(const Side& side) {
  return (side.direction == 0) == side.upper ? 1.0 : -1.0;
}

}  // namespace

std::array<double, 2> HingeLeaf::element(const Space& space) const {
  const KnotVector& knots = space.knots()[direction];
  const Index span = first_bspline(knots.knots(), knots.degree(), parameter()) + knots.degree();
  return {knots.knots()[span], knots.knots()[span + 1]};
}

std::vector<Hinge> find_hinges(const std::vector<Space>& patches, const Topology& topology,
                               const std::vector<Side>& clamped) {
  const auto is_clamped = [&](const HingeLeaf& leaf) {
    return std::count(clamped.begin(), clamped.end(),
                      Side{leaf.direction, leaf.upper, leaf.patch}) > 0;
  };
  for (const Collapse& collapse : topology.collapses) {
    if (!is_clamped(leaf_at(patches, collapse.side))) continue;
    throw InputError("boundary",
                     describe(collapse.side) +
                         " has collapsed to a point, so it has no edge to clamp; use `fix`");
  }
  std::vector<Hinge> hinges;
  for (const std::vector<JoinedEdge>& edges : joined_edges(topology)) {
    Hinge hinge;
    for (const JoinedEdge& edge : edges)
      hinge.push_back(leaf_at(patches, edge.side, edge.reversed));
    if (std::none_of(hinge.begin(), hinge.end(), is_clamped)) {
      hinges.push_back(hinge);
      continue;
    }
    for (const HingeLeaf& leaf : hinge) hinges.push_back({leaf});
  }
  for (const Side& side : topology.outer_sides) {
    if (is_clamped(leaf_at(patches, side))) hinges.push_back({leaf_at(patches, side)});
  }
  for (const Space& patch : patches) add_inner_hinges(patch, hinges);
  return hinges;
}

std::vector<std::vector<Index>> coupled_points(const Hinge& hinge,
                                               const std::vector<Space>& spaces) {
  std::vector<std::vector<Index>> all;
  for (const HingeLeaf& leaf : hinge) {
    const Space& space = spaces[leaf.patch];
    const int along = 1 - leaf.direction;
    const std::vector<double> breaks = space.knots()[along].breaks();
    all.resize(breaks.size() - 1);
    for (std::size_t element = 0; element < all.size(); ++element) {
      Box functions;
      for (int d = 0; d < 2; ++d) {
        const KnotVector& knots = space.knots()[d];
        functions.begin[d] = first_bspline(knots.knots(), knots.degree(),
                                           d == along ? breaks[element] : leaf.parameter());
        functions.end[d] = functions.begin[d] + knots.degree() + 1;
      }
      std::vector<Index>& points = all[leaf.reversed ? all.size() - 1 - element : element];
      for_each_index(functions, [&](const Index3& at) { points.push_back(space.field_point(at)); });
    }
  }
  return all;
}

std::vector<double> top_signs(const std::vector<Patch>& patches, const Topology& topology) {
  // How sharp the bend to another patch is where three or more meet; that patch; and their signs'
  // product.
  using Link = std::tuple<double, int, double>;
  std::vector<std::vector<Link>> links(patches.size());
  for (const std::vector<JoinedEdge>& edges : joined_edges(topology)) {
    for (const JoinedEdge& a : edges) {
      for (const JoinedEdge& b : edges) {
        const double bend =
            edges.size() > 2 ? 2 + dot(outward(patches, a.side), outward(patches, b.side)) : 0.0;
        // Patches with the same top run along their common edge in opposite senses.
        const double sign =
            turning_sense(a.side) * turning_sense(b.side) * (a.reversed != b.reversed ? 1 : -1);
        if (a.side.patch != b.side.patch)
          links[a.side.patch].emplace_back(bend, b.side.patch, sign);
      }
    }
  }
  std::vector<double> signs(patches.size());
  std::priority_queue<Link, std::vector<Link>, std::greater<>> open;
  for (int first = 0; first < static_cast<int>(patches.size()); ++first) {
    for (open.emplace(0.0, first, 1.0); !open.empty();) {
      const auto [unused, patch, sign] = open.top();
      open.pop();
      if (signs[patch] != 0.0) continue;
      signs[patch] = sign;
      for (const auto& [bend, other, product] : links[patch])
        open.emplace(bend, other, sign * product);
    }
  }
  return signs;
}

}  // namespace dualdyn
