#include "surface.hpp"

namespace dualdyn {

CurveTable::CurveTable(const KnotVector& knots, const std::vector<double>& points, Index origin)
    : order(knots.degree() + 1), numbers(3 * points.size() * order) {
  const int degree = knots.degree();
  for (const double x : points) {
    double* own = &numbers[3 * first.size() * order];
    const Index function = first_bspline(knots.knots(), degree, x);
    first.push_back(function - origin);
    evaluate_bsplines(knots.knots(), degree, function, x, own, own + order);
    if (degree == 1) continue;
    // Each function of the degree below feeds the derivatives of two.
    double values[max_degree];
    double slopes[max_degree];
    evaluate_bsplines(knots.knots(), degree - 1, function + 1, x, values, slopes);
    const double* begins = &knots.knots()[function + 1];
    for (int a = 0; a < degree; ++a) {
      const double share = degree * slopes[a] / (begins[a + degree] - begins[a]);
      own[2 * order + a] -= share;
      own[2 * order + a + 1] += share;
    }
  }
}

std::array<double, Derivative::value> SurfacePoint::over_weight(
    const std::array<double, Derivative::count>& weighted) const {
  using D = Derivative;
  const auto& w = weight_derivatives;
  const double per_weight = 1 / weight;
  std::array<double, D::value> found;
  for (int k = 0; k < D::value; ++k)
    found[k] = (weighted[k] - w[k] * weighted[D::value]) * per_weight;
  found[D::uu] -= 2 * w[D::u] * found[D::u];
  found[D::vv] -= 2 * w[D::v] * found[D::v];
  found[D::uv] -= w[D::u] * found[D::v] + w[D::v] * found[D::u];
  return found;
}

SurfaceGrid::SurfaceGrid(const Space& space, const std::vector<double>& u,
                         const std::vector<double>& v)
    : space_(&space) {
  for (int d = 0; d < 2; ++d) {
    basis_[d] = {space.knots()[d], d == 0 ? u : v, space.window().stored.begin[d]};
    geometry_[d] = {space.patch().knots()[d], d == 0 ? u : v};
  }
}

SurfacePoint SurfaceGrid::point(const Index3& at) const {
  const Patch& patch = space_->patch();
  const Point& origin = patch.control_points().front();
  const bool rational = !patch.weights().empty();
  std::array<Quad, Derivative::count> sums{};
  for_each_function(geometry_, at, patch.knots()[0].size(), [&](Index i, const auto& products) {
    const Point x = difference(patch.control_points()[i], origin);
    const double weight = rational ? patch.weights()[i] : 1.0;
    for (int k = 0; k < Derivative::count; ++k)
      add_scaled_whole(sums[k], products[k] * weight, {x[0], x[1], x[2], 1.0});
  });
  SurfacePoint point;
  if (rational) {
    point.weight = sums[Derivative::value][3];
    for (int k = 0; k < Derivative::value; ++k)
      point.weight_derivatives[k] = sums[k][3] / point.weight;
  }
  for (int c = 0; c < 3; ++c) {
    std::array<double, Derivative::count> weighted;
    for (int k = 0; k < Derivative::count; ++k) weighted[k] = sums[k][c];
    point.position[c] = origin[c] + weighted[Derivative::value] / point.weight;
    const auto found = point.over_weight(weighted);
    for (int k = 0; k < Derivative::value; ++k) point.derivatives[k][c] = found[k];
  }
  return point;
}

SurfaceJet SurfaceGrid::derivatives(const Index3& at, const SurfacePoint& point,
                                    const double* field) const {
  SurfaceJet jet{};
  for_each_shape(at, point, [&](const SurfaceShape& shape) {
    for (int c = 0; c < 3; ++c) {
      for (int k = 0; k < Derivative::value; ++k)
        jet[k][c] += shape.derivatives[k] * field[c * space_->field_points() + shape.point];
    }
  });
  return jet;
}

}  // namespace dualdyn
