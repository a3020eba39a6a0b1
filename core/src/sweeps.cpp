#include "sweeps.hpp"

#include <algorithm>
#include <cmath>

#include "geometry.hpp"

namespace dualdyn {

Profile extruded(Profile profile, const Point& shift) {
  const ControlNet start = profile.net;
  for (const Point& point : start.points)
    profile.net.points.push_back({point[0] + shift[0], point[1] + shift[1], point[2] + shift[2]});
  profile.net.weights.insert(profile.net.weights.end(), start.weights.begin(), start.weights.end());
  profile.knots.emplace_back(1, std::vector{0.0, 0.0, 1.0, 1.0});
  return profile;
}

Profile revolved(Profile profile, const Point& point, const Point& axis, double radians) {
  const int spans =
      std::max(1, static_cast<int>(std::ceil(std::abs(radians) / std::acos(0.0) - 1e-9)));
  const double half = radians / (2 * spans);
  // Whole quarter turns must end exactly in their planes.
  const auto clean = [](double x) { return std::abs(x) < 1e-15 ? 0.0 : x; };
  const std::vector<Point>& points = profile.net.points;
  std::vector<double>& weights = profile.net.weights;
  weights.resize(points.size(), 1.0);
  ControlNet net = profile.net;
  for (int row = 1; row <= 2 * spans; ++row) {
    // The middle control point of an arc is where its end tangents meet.
    const double weight = row % 2 == 1 ? std::cos(half) : 1.0;
    const double cosine = clean(std::cos(row * half)) / weight;
    const double sine = clean(std::sin(row * half)) / weight;
    for (std::size_t i = 0; i < points.size(); ++i) {
      const Point arm = difference(points[i], point);
      const Point across = cross(axis, arm);
      const Point outward = cross(across, axis);
      Point& turned = net.points.emplace_back();
      for (int d = 0; d < 3; ++d)
        turned[d] = point[d] + dot(axis, arm) * axis[d] + cosine * outward[d] + sine * across[d];
      net.weights.push_back(weight * weights[i]);
    }
  }
  std::vector<double> knots{0.0};
  for (int span = 0; span <= spans; ++span) knots.insert(knots.end(), 2, 1.0 * span / spans);
  knots.push_back(1.0);
  profile.knots.emplace_back(2, knots);
  profile.net = net;
  return profile;
}

}  // namespace dualdyn
