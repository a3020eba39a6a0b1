#pragma once

#include <vector>

#include "space.hpp"
#include "topology.hpp"

// The lines of a shell across which its splines are only continuous, and its clamped edges. Bending
// alone would let it fold there for nothing. See docs/shells.md for what holds it.

namespace dualdyn {

/// A part of a patch that ends at a line of constant parameter.
struct HingeLeaf {
  int patch;
  int direction;  ///< across the line
  double knot;
  bool upper;             ///< whether the line is the upper end of this part
  bool reversed = false;  ///< whether its other parameter runs against that of the first leaf

  /// The parameters of its element at the line.
  std::array<double, 2> element(const Space& space) const;

  /// The parameter of the line, as it lies in that element.
  double parameter() const { return upper ? std::nextafter(knot, -HUGE_VAL) : knot; }
};

/// The leaves keep their angles to each other. One alone is clamped.
using Hinge = std::vector<HingeLeaf>;

/// At the interfaces, at the knots that stand as often as the degree, and on the `clamped` sides.
/// Throws InputError for one of those that has collapsed.
std::vector<Hinge> find_hinges(const std::vector<Space>& patches, const Topology& topology,
                               const std::vector<Side>& clamped);

/// For each element along a hinge, the control points of all leaves' elements there. They are
/// points of a field that has all of the `spaces`.
std::vector<std::vector<Index>> coupled_points(const Hinge& hinge,
                                               const std::vector<Space>& spaces);

/// For each patch, 1 if the cross product of its tangents points to the top of the shell, and else
/// -1. It does in the first patch of each body, and the others follow across their interfaces.
/// Where three or more meet, it goes on in the straightest way.
std::vector<double> top_signs(const std::vector<Patch>& patches, const Topology& topology);

}  // namespace dualdyn
