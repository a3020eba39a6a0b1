#pragma once

#include <array>
#include <string>
#include <vector>

#include "support/models.hpp"

namespace dualdyn::test {

/// A straight line from the radius and the height of one point to those of another, turned about z
/// through the `angles`, in degrees. u runs around, and is only continuous at the inner angles.
Patch cone(const std::vector<double>& angles, const std::array<double, 2>& from,
           const std::array<double, 2>& to);

/// A quarter of the part of a sphere between two angles from its top. v runs from the first.
Patch sphere_quarter(double radius, double from, double to);

/// From `corner` along the two edges.
Patch parallelogram(const Point& corner, const Point& u, const Point& v);

/// A tube with a seam and kinked knots, a flange, and a second tube that meets both.
std::vector<Patch> flanged_tube();

/// Curved every way, with repeated knots and the side u0 clamped.
Model random_shell(Random& random, const std::vector<KnotVector>& knots, MaterialModel model,
                   bool rational);

std::string geopdes_file(const std::vector<Patch>& surfaces);

}  // namespace dualdyn::test
