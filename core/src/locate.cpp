#include <algorithm>
#include <cmath>

#include "geometry.hpp"
#include "patch_search.hpp"

namespace dualdyn {
namespace {

/// Damped Newton's method on the distance, kept inside the box of parameters.
Candidate approach(const Patch& patch, const Point& position, Candidate best,
                   double tolerance = 0.0) {
  for (int iteration = 0; iteration < 100 && best.cost > tolerance; ++iteration) {
    // J may be singular on the boundary, so it is taken a little inside.
    Point inside = best.parameter;
    for (double& entry : inside) entry = std::clamp(entry, 1e-9, 1.0 - 1e-9);
    const Matrix3 inverse = map_point(patch, inside).inverse_jacobian();
    const Point miss = difference(position, patch.position(best.parameter));
    const double before = best.cost;
    for (int halvings = 0; halvings < 30 && best.cost == before; ++halvings) {
      Point trial{};
      for (int d = 0; d < patch.dimension(); ++d) {
        const double range = patch.knots()[d].back() - patch.knots()[d].front();
        const double step = std::ldexp(dot(inverse[d], miss) / range, -halvings);
        trial[d] = std::clamp(best.parameter[d] + (std::isfinite(step) ? step : 0.0), 0.0, 1.0);
      }
      best = std::min(best, Candidate{norm(difference(position, patch.position(trial))), trial});
    }
    if (best.cost == before) break;
  }
  return best;
}

}  // namespace

std::optional<Point> locate(const Patch& patch, const Point& position) {
  double size = 0.0;
  for (const Point& point : patch.control_points()) {
    size = std::max(size, norm(difference(point, patch.control_points().front())));
  }
  if (!Extent(patch.control_points()).reaches(position, position, 1e-7 * size)) return std::nullopt;
  const auto distance = [&](const MappedPoint& point) {
    return norm(difference(position, point.position));
  };
  for (const Candidate& start : best_samples(patch, sample_points(patch, 2, 16), 24, distance)) {
    const Candidate nearest = approach(patch, position, start);
    if (nearest.cost <= 1e-7 * size) return nearest.parameter;
  }
  return std::nullopt;
}

std::optional<Point> locate_from(const Patch& patch, const Point& position, const Point& start,
                                 double tolerance) {
  const Candidate first{norm(difference(position, patch.position(start))), start};
  const Candidate nearest = approach(patch, position, first, tolerance);
  return nearest.cost <= 1e3 * tolerance ? std::optional(nearest.parameter) : std::nullopt;
}

NearestPoint nearest_point(const Patch& patch, const Point& position) {
  const auto distance = [&](const MappedPoint& point) {
    return norm(difference(position, point.position));
  };
  Candidate best{HUGE_VAL, {}};
  for (const Candidate& start : best_samples(patch, sample_points(patch, 2, 8), 2, distance))
    best = std::min(best, approach(patch, position, start));
  // Newton's method follows the parameter lines to the side, and these need not be normal to it.
  for (int halvings = 4; halvings < 36; ++halvings) {
    for (int move = 0; move < 8 * patch.dimension(); ++move) {
      Point trial = best.parameter;
      double& entry = trial[move / 2 % patch.dimension()];
      entry = std::clamp(entry + std::ldexp(move % 2 == 0 ? 1.0 : -1.0, -halvings), 0.0, 1.0);
      best = std::min(best, Candidate{norm(difference(position, patch.position(trial))), trial});
    }
  }
  return {best.parameter, best.cost};
}

}  // namespace dualdyn
