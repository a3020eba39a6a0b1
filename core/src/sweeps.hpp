#pragma once

#include <vector>

#include "refinement.hpp"

// Curves and surfaces are swept into surfaces and solids. The sweep is the new last direction.

namespace dualdyn {

/// A patch that may also be a curve in space.
struct Profile {
  std::vector<KnotVector> knots;
  ControlNet net;
};

/// Along a straight line, with degree 1.
Profile extruded(Profile profile, const Point& shift);

/// About the line through `point` along the unit vector `axis`, by the right-hand rule. It is
/// exact, with a quadratic span for each quarter turn or less.
Profile revolved(Profile profile, const Point& point, const Point& axis, double radians);

}  // namespace dualdyn
