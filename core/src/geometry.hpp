#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <optional>
#include <vector>

#include <dualdyn/model.hpp>
#include <dualdyn/patch.hpp>

#include "grid_spline.hpp"
#include "quadrature.hpp"

namespace dualdyn {

using Matrix3 = std::array<Point, 3>;

inline Point cross(const Point& a, const Point& b) {
  return {a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]};
}
inline double dot(const Point& a, const Point& b) {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}
inline double norm(const Point& a) {
  return std::sqrt(dot(a, a));
}

/// Zero stays zero.
inline Point unit(const Point& a) {
  const double length = norm(a);
  return length > 0.0 ? Point{a[0] / length, a[1] / length, a[2] / length} : a;
}

inline Point difference(const Point& a, const Point& b) {
  return {a[0] - b[0], a[1] - b[1], a[2] - b[2]};
}

/// The least box around some points.
struct Extent {
  Point low{HUGE_VAL, HUGE_VAL, HUGE_VAL};
  Point high{-HUGE_VAL, -HUGE_VAL, -HUGE_VAL};

  Extent() = default;
  explicit Extent(const std::vector<Point>& points) {
    for (const Point& point : points) include(point);
  }

  void include(const Point& point) {
    for (int d = 0; d < 3; ++d) {
      low[d] = std::min(low[d], point[d]);
      high[d] = std::max(high[d], point[d]);
    }
  }
  double diagonal() const { return norm(difference(high, low)); }

  bool reaches(const Point& from, const Point& to, double margin) const {
    for (int d = 0; d < 3; ++d) {
      if (from[d] > high[d] + margin || to[d] < low[d] - margin) return false;
    }
    return true;
  }
};

/// Whether it is a surface that leaves the x-y plane.
inline bool is_in_space(const Patch& patch) {
  return patch.space_dimension() > patch.dimension();
}

/// The map and its first derivatives at a point. Beyond the dimension, J is the identity. A surface
/// in space has its unit normal there instead, so that det J is the area element.
struct MappedPoint {
  Point position{};
  Matrix3 adjugate{};  ///< det J times J⁻¹: row a is normal to the surfaces of constant parameter a
  double determinant = 0.0;
  double weight = 1.0;   ///< the weight function W
  Point weight_slope{};  ///< its derivatives by the parameters, over W

  /// J⁻¹: entry [a][i] is the derivative of parameter a by coordinate i.
  Matrix3 inverse_jacobian() const {
    Matrix3 inverse = adjugate;
    const double scale = 1.0 / determinant;
    for (Point& row : inverse) {
      for (double& entry : row) entry *= scale;
    }
    return inverse;
  }
};

/// Of a field, by component and coordinate. The jet is that of W times the field.
Matrix3 physical_gradient(const Jet& jet, const MappedPoint& mapped);

/// The number of basis functions in each direction.
Index3 basis_size(const std::vector<KnotVector>& knots);

/// The integrals of a tensor product's B-splines over the parameters.
class BasisIntegrals {
 public:
  explicit BasisIntegrals(const std::vector<KnotVector>& knots);

  /// Replaces those of a direction by the sums over a rule.
  void use_rule(int direction, const KnotVector& knots, const Rule& rule);

  const std::vector<double>& along(int direction) const { return factors_[direction]; }

  double operator()(const Index3& at) const {
    return factors_[0][at[0]] * factors_[1][at[1]] * factors_[2][at[2]];
  }

 private:
  std::array<std::vector<double>, 3> factors_{{{1.0}, {1.0}, {1.0}}};
};

/// The tables at the tensor grid of `points`, which are given in the units of the knots.
BasisTables tabulate(const std::vector<KnotVector>& knots,
                     const std::array<std::vector<double>, 3>& points);

/// The knot value at `fraction` of the way from the first knot to the last.
inline double knot_at(const KnotVector& knots, double fraction) {
  return (1.0 - fraction) * knots.front() + fraction * knots.back();
}

/// The weighted coordinates of a patch, and its weight. The first control point is taken off, so
/// that a body far from (0, 0, 0) loses no digits in J.
GridSpline homogeneous_spline(const Patch& patch, const BasisTables& tables, const Box& points);

/// Evaluates a patch at the points of a box. Cheapest when the first index runs fastest.
class GridMap {
 public:
  /// The tables are those of the patch's own knots, and must outlive this.
  GridMap(const Patch& patch, const BasisTables& tables, const Box& points);

  MappedPoint operator()(const Index3& point) {
    const Jet jet = spline_(point);
    MappedPoint mapped;
    Matrix3 tangents{{{1.0, 0.0, 0.0}, {0.0, 1.0, 0.0}, {0.0, 0.0, 1.0}}};
    mapped.weight = rational_ ? jet.value[3] : 1.0;
    const double scale = 1.0 / mapped.weight;
    for (int a = 0; a < dimension_; ++a) {
      if (rational_) mapped.weight_slope[a] = jet.slope[a][3] * scale;
      for (int i = 0; i < 3; ++i) {
        tangents[a][i] = (jet.slope[a][i] - jet.value[i] * mapped.weight_slope[a]) * scale;
      }
    }
    for (int i = 0; i < 3; ++i) mapped.position[i] = origin_[i] + jet.value[i] * scale;
    if (in_space_) tangents[2] = unit(cross(tangents[0], tangents[1]));
    mapped.adjugate = {cross(tangents[1], tangents[2]), cross(tangents[2], tangents[0]),
                       cross(tangents[0], tangents[1])};
    mapped.determinant = dot(tangents[0], mapped.adjugate[0]);
    return mapped;
  }

  /// Also gives the derivatives of the position by each parameter, which J⁻¹ loses where det J = 0.
  MappedPoint with_tangents(const Index3& point, Matrix3& tangents);

 private:
  int dimension_;
  bool in_space_;
  bool rational_;
  Point origin_;
  GridSpline spline_;
};

/// The map at a parameter whose entries run from 0 to 1. Derivatives are by the knots' units.
MappedPoint map_point(const Patch& patch, const Point& parameter);

/// Whether the patch is a B-spline with a constant J, to round-off.
bool is_affine(const Patch& patch);

Patch translated(const Patch& patch, const Point& shift);

/// The length, area or volume.
double measure(const Patch& patch);

/// The parameter, from 0 to 1, whose image is `position`; nothing if that is outside the patch by
/// more than 1e-7 of its size.
std::optional<Point> locate(const Patch& patch, const Point& position);

/// The same by Newton's method from one parameter alone; nothing unless that comes within the
/// tolerance.
std::optional<Point> locate_from(const Patch& patch, const Point& position, const Point& start,
                                 double tolerance);

/// The point of a patch that is nearest to a position outside it.
struct NearestPoint {
  Point parameter{};
  double distance = HUGE_VAL;
};
NearestPoint nearest_point(const Patch& patch, const Point& position);

/// Points that cover a side, with its corners and its knots.
std::vector<Point> side_points(const Patch& patch, const Side& side);

/// About `target` points in each direction, but at least `per_span` + 1 on each span: its two ends
/// as limits from inside, and equal steps between.
std::array<std::vector<double>, 3> sample_points(const Patch& patch, Index per_span, Index target);

/// The sign of det J of each patch: 1 for a right-handed one and -1 for a left-handed one. Throws
/// InputError if a map folds over or is flat. det J may vanish on the boundary.
double orientation(const Patch& patch);
std::vector<double> orientations(const std::vector<Patch>& patches);

}  // namespace dualdyn
