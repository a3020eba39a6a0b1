#pragma once

#include <optional>
#include <vector>

#include "geometry.hpp"

namespace dualdyn {

class Domain;

/// A control point that stays in a slanted plane: `normal` · u = 0.
///
/// `free` is the normal without the components that supports hold at the point. Those of one point
/// are orthonormal, so subtracting (`normal` · u) `free` from u meets one and keeps the others.
struct Slide {
  std::vector<Index> copies;  ///< as points of a field
  Point normal;
  Point free;
};

/// A unit normal of a side that is flat to 1e-6 of its size; nothing for any other side. For an
/// edge of a surface in space, it is that of the plane which the surface meets at a right angle.
std::optional<Point> flat_normal(const Patch& patch, const Side& side);

/// Those of the domain's sliding sides that other supports do not imply. Throws InputError for a
/// side that is not flat.
std::vector<Slide> find_slides(const Domain& domain);

/// Makes a displacement or a velocity on the host meet the slides. Fixed entries stay as they are.
void meet_slides(const Domain& domain, double* field);

/// The `normal` or the `free` part of a slide times the vector at one of its copies.
double slide_product(const Domain& domain, const Point& direction, Index copy, const double* field);

}  // namespace dualdyn
