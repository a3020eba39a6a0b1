#pragma once

#include <array>
#include <vector>

#include <dualdyn/knot_vector.hpp>

namespace dualdyn {

/// Coordinates beyond the dimension at hand are zero.
using Point = std::array<double, 3>;

/// A B-spline or NURBS map from a box of parameters to a space of the same dimension, 1 to 3; or
/// a surface in 3D.
class Patch {
 public:
  /// Control points are not weighted, and the first direction runs fastest. No weights means a
  /// B-spline. Throws InputError on wrong counts, non-finite numbers or weights <= 0.
  Patch(std::vector<KnotVector> knots, std::vector<Point> control_points,
        std::vector<double> weights = {});

  /// The linear patch from the origin to `lengths`.
  static Patch box(const std::vector<double>& lengths);

  int dimension() const { return static_cast<int>(knots_.size()); }

  /// 3 for a surface that leaves the x-y plane, and else the dimension.
  int space_dimension() const { return space_dimension_; }

  const std::vector<KnotVector>& knots() const { return knots_; }
  const std::vector<Point>& control_points() const { return control_points_; }

  /// Empty for a B-spline, also if equal weights were given.
  const std::vector<double>& weights() const { return weights_; }

  /// The image of a parameter whose entries run from 0 to 1, whatever the range of the knots.
  Point position(const Point& parameter) const;

  Patch scaled(double factor) const;

  /// The same map on larger spaces, as KnotVector's elevated, subdivided and inserted give them.
  Patch refined(const std::vector<KnotVector>& knots) const;

 private:
  std::vector<KnotVector> knots_;
  std::vector<Point> control_points_;
  std::vector<double> weights_;
  int space_dimension_;
};

}  // namespace dualdyn
