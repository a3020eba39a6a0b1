#include "hinges.hpp"

#include <algorithm>
#include <map>
#include <queue>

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
  // Where more than two sides meet, their interfaces all have the same first side.
  std::map<std::array<int, 3>, Hinge> joints;
  for (const Interface& interface : topology.interfaces) {
    const auto& [first, second] = interface.sides;
    Hinge& hinge = joints[{first.patch, first.direction, first.upper ? 1 : 0}];
    if (hinge.empty()) hinge.push_back(leaf_at(patches, first));
    hinge.push_back(leaf_at(patches, second, interface.reversed[0]));
  }
  std::vector<Hinge> hinges;
  for (const auto& entry : joints) {
    const Hinge& hinge = entry.second;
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

std::vector<double> top_signs(std::size_t patches, const Topology& topology) {
  std::vector<std::vector<std::pair<int, double>>> neighbours(patches);
  for (const Interface& interface : topology.interfaces) {
    // Patches with the same top run along their common edge in opposite senses.
    const auto& [a, b] = interface.sides;
    const double sign = turning_sense(a) * turning_sense(b) * (interface.reversed[0] ? 1 : -1);
    neighbours[a.patch].emplace_back(b.patch, sign);
    neighbours[b.patch].emplace_back(a.patch, sign);
  }
  std::vector<double> signs(patches);
  for (std::size_t first = 0; first < patches; ++first) {
    if (signs[first] != 0.0) continue;
    signs[first] = 1.0;
    for (std::queue<std::size_t> open({first}); !open.empty(); open.pop()) {
      for (const auto& [other, sign] : neighbours[open.front()]) {
        if (signs[other] != 0.0) continue;
        signs[other] = sign * signs[open.front()];
        open.push(other);
      }
    }
  }
  return signs;
}

}  // namespace dualdyn
