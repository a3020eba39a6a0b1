#pragma once

#include <array>
#include <vector>

#include <dualdyn/model.hpp>

#include "box.hpp"

namespace dualdyn {

inline bool operator==(const Side& a, const Side& b) {
  return a.patch == b.patch && a.direction == b.direction && a.upper == b.upper;
}

/// The two directions along a side, in rising order. Those beyond the dimension count too.
inline std::array<int, 2> directions_along(const Side& side) {
  return {side.direction == 0 ? 1 : 0, side.direction == 2 ? 1 : 2};
}

/// Two sides with the same knots and control points: of two patches, or the seam of one.
struct Interface {
  std::array<Side, 2> sides;
  bool swapped = false;            ///< whether the directions along the sides correspond crosswise
  std::array<bool, 2> reversed{};  ///< per direction along the first side
  double gap = 0.0;                ///< the largest distance between two of their control points
  Point period{};                  ///< from the first side to the second, if they are periodic

  /// The direction of the second patch that corresponds to one along the first side.
  int partner_direction(int along) const {
    return directions_along(sides[1])[swapped ? 1 - along : along];
  }

  /// The control point of the second side that lies on one of the first.
  Index3 partner(const Index3& at, const Index3& second_size) const;
};

/// A side or an edge whose control points do not change along a direction.
struct Collapse {
  Side side;
  int direction = 0;
  int edge = -1;  ///< for an edge: 0 or 1, the end of the side's other direction at which it lies

  Box points(const Index3& size) const;
};

/// How the patches hang together.
struct Topology {
  std::vector<Interface> interfaces;
  std::vector<Collapse> collapses;
  std::vector<Side> outer_sides;  ///< all that are neither joined nor collapsed
  double tolerance = 0.0;         ///< before thin patches lower it
};

/// Throws InputError, with the sides' names, if sides touch without conforming or collapse only in
/// part, or if patches lie on top of each other.
Topology find_topology(const std::vector<Patch>& patches, const Joining& joining);

/// Whether two knot vectors are the same on a range from 0 to 1, to the digits that files keep.
bool same_knots(const KnotVector& a, const KnotVector& b, bool reversed);

}  // namespace dualdyn
