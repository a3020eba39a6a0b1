#include "shell_warnings.hpp"

#include <algorithm>
#include <cmath>

#include "message.hpp"
#include "surface.hpp"

namespace dualdyn {
namespace {

/// A few elements of one direction.
Rule sampled_middles(const KnotVector& knots) {
  constexpr Index most = 7;
  const Rule all = gauss_rule(knots.breaks(), 1);
  Rule some;
  for (Index k = 0, count = std::min(most, all.size()); k < count; ++k) {
    const Index element = (2 * k + 1) * all.size() / (2 * count);
    some.points.push_back(all.points[element]);
    some.weights.push_back(all.weights[element]);
  }
  return some;
}

double median_of(std::vector<double> values) {
  const auto middle = values.begin() + static_cast<Index>(values.size()) / 2;
  std::nth_element(values.begin(), middle, values.end());
  return *middle;
}

/// An arc that bends in three waves to a full circle should not stretch, but its splines do. This
/// is the energy of that over the energy of bending, as an interpolation gives it. `angle` is that
/// of an element.
double false_stiffness(double angle, double radius_over_thickness, int degree) {
  constexpr double waves = 3.0;
  const double strain = std::pow(waves * angle / (2 * std::acos(-1.0)), degree);
  return 24 * std::pow(strain * radius_over_thickness / (waves * waves), 2);
}

}  // namespace

std::optional<std::string> shell_warning(const Domain& domain, Quadrature quadrature) {
  Extent body;
  for (const Space& patch : domain.patches()) {
    for (const Point& point : patch.patch().control_points()) body.include(point);
  }
  for (const Space& patch : domain.patches()) {
    const std::array middles{sampled_middles(patch.knots()[0]), sampled_middles(patch.knots()[1])};
    const SurfaceGrid surface(patch, middles[0].points, middles[1].points);
    for (int d = 0; d < 2; ++d) {
      const int degree = patch.knots()[d].degree();
      std::vector<double> stiffnesses;
      std::vector<double> thicknesses;  // over the radius, or over the size of the body
      for_each_index(whole({middles[0].size(), middles[1].size(), 1}), [&](const Index3& at) {
        const SurfacePoint point = surface.point(at);
        const SurfaceJet& x = point.derivatives;
        const double length = norm(x[d]);
        const double curvature =
            std::hypot(dot(x[Derivative::uu + d], point.normal()) / length,
                       dot(x[Derivative::uv], point.normal()) / norm(x[1 - d])) /
            length;
        const double thickness = patch.material().area(point.position);
        thicknesses.push_back(thickness * std::max(curvature, 1 / body.diagonal()));
        stiffnesses.push_back(false_stiffness(curvature * length * middles[d].weights[at[d]],
                                              1 / (curvature * thickness + 1e-30), degree));
      });
      if (median_of(thicknesses) > 0.2) {
        return message(
            "patch ", patch.number(),
            " is thicker than a fifth of its radius or of the body, and a shell leaves out "
            "shear and the inertia of turning; check the units, or model a solid");
      }
      // Two Gauss points at degree 2 see only a part of that strain.
      const double seen = degree == 2 && quadrature == Quadrature::reduced ? 0.1 : 1.0;
      if (seen * median_of(stiffnesses) < 0.04) continue;
      return message("the elements of patch ", patch.number(), " are too long in direction ",
                     direction_name(d),
                     " for so thin and curved a shell, which locks: it is too stiff where it bends "
                     "that way. Raise geometry.degree, or use more elements");
    }
  }
  return std::nullopt;
}

}  // namespace dualdyn
