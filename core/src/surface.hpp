#pragma once

#include <array>
#include <vector>

#include "space.hpp"

// A surface in 3D and the splines on it, with their second derivatives.

namespace dualdyn {

/// The derivatives by the two parameters, in the order in which all arrays hold them.
struct Derivative {
  enum { u, v, uu, vv, uv, value, count };

  /// How often one is taken along a direction.
  static constexpr int along(int derivative, int direction) {
    if (derivative == uv) return 1;
    return derivative == direction ? 1 : derivative == uu + direction ? 2 : 0;
  }
};

/// The B-splines of one direction at a rising list of points, with two derivatives.
struct CurveTable {
  CurveTable() = default;
  /// `first` counts from the function `origin`.
  CurveTable(const KnotVector& knots, const std::vector<double>& points, Index origin = 0);

  int order = 0;
  std::vector<Index> first;     ///< per point
  std::vector<double> numbers;  ///< by point, derivative and function

  const double* at(Index point, int derivative) const {
    return &numbers[(3 * point + derivative) * order];
  }
};

/// The derivatives of a vector, but for its value.
using SurfaceJet = std::array<Point, Derivative::value>;

/// The undeformed surface at a point.
struct SurfacePoint {
  Point position{};
  SurfaceJet derivatives{};
  double weight = 1.0;                                         ///< the weight function W
  std::array<double, Derivative::value> weight_derivatives{};  ///< over W

  /// The cross product of the tangents, whose length is the area element.
  Point area_vector() const { return cross(derivatives[0], derivatives[1]); }
  Point normal() const { return unit(area_vector()); }

  /// The derivatives of a rational function, from all those of W times it.
  std::array<double, Derivative::value> over_weight(
      const std::array<double, Derivative::count>& weighted) const;
};

/// A NURBS function at a point.
struct SurfaceShape {
  Index point;  ///< its control point in a field
  std::array<double, Derivative::value> derivatives;
};

/// The geometry and the functions of a space on a tensor grid of parameters. The space must outlive
/// it.
class SurfaceGrid {
 public:
  SurfaceGrid(const Space& space, const std::vector<double>& u, const std::vector<double>& v);
  SurfaceGrid(const Space& space, const Grid& grid)
      : SurfaceGrid(space, grid.rules[0].points, grid.rules[1].points) {}

  /// Of the stored functions.
  const CurveTable& basis(int direction) const { return basis_[direction]; }

  SurfacePoint point(const Index3& at) const;

  /// Calls visit(SurfaceShape) for the functions that live at a point of the space's window.
  template <class Visit>
  void for_each_shape(const Index3& at, const SurfacePoint& point, const Visit& visit) const {
    for_each_function(basis_, at, space_->size()[0], [&](Index function, const auto& products) {
      SurfaceShape shape{space_->offset() + function, point.over_weight(products)};
      for (double& entry : shape.derivatives) entry *= space_->weight(function);
      visit(shape);
    });
  }

  /// Of a field on the host.
  SurfaceJet derivatives(const Index3& at, const SurfacePoint& point, const double* field) const;

 private:
  template <class Visit>
  static void for_each_function(const std::array<CurveTable, 2>& tables, const Index3& at,
                                Index pitch, const Visit& visit) {
    for (int b = 0; b < tables[1].order; ++b) {
      for (int a = 0; a < tables[0].order; ++a) {
        std::array<double, Derivative::count> products;
        for (int k = 0; k < Derivative::count; ++k)
          products[k] = tables[0].at(at[0], Derivative::along(k, 0))[a] *
                        tables[1].at(at[1], Derivative::along(k, 1))[b];
        visit(tables[0].first[at[0]] + a + pitch * (tables[1].first[at[1]] + b), products);
      }
    }
  }

  const Space* space_;
  std::array<CurveTable, 2> basis_;
  std::array<CurveTable, 2> geometry_;
};

}  // namespace dualdyn
