#pragma once

#include <vector>

#include "domain.hpp"

namespace dualdyn {

/// A control point of a field, and its factor in a gradient.
struct GradientTerm {
  Index point;
  Point factor;
};

/// The gradient at a place, from the control points that this rank owns. A point may come more than
/// once.
///
/// The slope of a spline solution is an order less accurate than its value, and a moment tensor
/// would pass that on to all its waves. So the slopes are corrected to be exact for one more
/// degree. On a joint or a knot at which they jump, this is the mean of all sides, unless the
/// location names its patch. Errors name `key`.
std::vector<GradientTerm> gradient_at(const Domain& domain, const Location& location,
                                      const std::string& key);

}  // namespace dualdyn
