#include "support/surfaces.hpp"

#include "geometry.hpp"
#include "message.hpp"
#include "support/checks.hpp"
#include "support/patches.hpp"

namespace dualdyn::test {
namespace {

/// The control points and the weights of a curve in a plane.
struct PlaneCurve {
  KnotVector knots;
  std::vector<Point> points;  ///< two coordinates, and the weight
};

PlaneCurve unit_arcs(const std::vector<double>& angles) {
  std::vector<double> knots{0.0};
  std::vector<Point> points;
  for (std::size_t i = 0; i < angles.size(); ++i) {
    const double angle = angles[i] * pi / 180;
    points.push_back({std::cos(angle), std::sin(angle), 1.0});
    knots.insert(knots.end(), 2, static_cast<double>(i));
    if (i + 1 == angles.size()) break;
    const double half = (angles[i + 1] - angles[i]) * pi / 360;
    const double weight = std::cos(half);
    points.push_back({std::cos(angle + half) / weight, std::sin(angle + half) / weight, weight});
  }
  knots.push_back(knots.back());
  return {{2, knots}, points};
}

/// The profile has radii and heights.
Patch revolved(const std::vector<double>& angles, const PlaneCurve& profile) {
  const PlaneCurve circle = unit_arcs(angles);
  std::vector<Point> points;
  std::vector<double> weights;
  for (const auto& [radius, height, weight] : profile.points) {
    for (const auto& [x, y, own] : circle.points) {
      points.push_back({radius * x, radius * y, height});
      weights.push_back(weight * own);
    }
  }
  return {{circle.knots, profile.knots}, points, weights};
}

}  // namespace

Patch cone(const std::vector<double>& angles, const std::array<double, 2>& from,
           const std::array<double, 2>& to) {
  return revolved(angles,
                  {KnotVector::uniform(1, 1), {{from[0], from[1], 1.0}, {to[0], to[1], 1.0}}});
}

Patch sphere_quarter(double radius, double from, double to) {
  PlaneCurve profile = unit_arcs({from, to});
  for (Point& point : profile.points) point = {radius * point[1], radius * point[0], point[2]};
  return revolved({0, 90}, profile);
}

Patch parallelogram(const Point& corner, const Point& u, const Point& v) {
  const Patch own(std::vector(2, KnotVector::uniform(1, 1)),
                  {{}, u, v, {u[0] + v[0], u[1] + v[1], u[2] + v[2]}});
  return translated(own, corner);
}

std::vector<Patch> flanged_tube() {
  const std::vector<double> around{0, 120, 240, 360};
  return {cone(around, {1.0, 0.0}, {1.0, 1.0}),
          reparametrised(cone(around, {1.0, 1.0}, {1.6, 1.0}), {0, 1, 2}, 3),
          reparametrised(cone(around, {1.0, 1.0}, {0.7, 1.8}), {1, 0, 2}, 0)};
}

Model random_shell(Random& random, const std::vector<KnotVector>& knots, MaterialModel model,
                   bool rational) {
  const Patch plane = random_patch(random, knots, rational);
  std::vector<Point> points = plane.control_points();
  for (Point& x : points) x[2] = 0.3 * std::sin(2 * x[0] + x[1]) + 0.2 * x[0] * x[1];
  Material material = elastic_material();
  material.model = model;
  material.thickness = [](const Point& x) { return 0.03 + 0.01 * x[0]; };
  if (model == MaterialModel::plastic) {
    material.plasticity = {1e-3, 0.05};
  } else {
    material.young = [](const Point& x) { return 3 + x[0] - x[1] * x[2]; };
    if (rational) material.poisson = [](const Point& x) { return 0.2 + 0.1 * x[0]; };
  }
  Model shell = make_model({knots, points, plane.weights()}, material, 0, 1);
  shell.supports = {{{0, false}}};
  shell.clamped_sides = {{0, false}};
  return shell;
}

std::string geopdes_file(const std::vector<Patch>& surfaces) {
  std::string text = message("2 3 ", surfaces.size(), " 0 0\n");
  for (const Patch& patch : surfaces) {
    const std::vector<KnotVector>& knots = patch.knots();
    text += message(knots[0].degree(), ' ', knots[1].degree(), '\n', knots[0].size(), ' ',
                    knots[1].size(), '\n');
    for (const KnotVector& own : knots) {
      for (const double knot : own.knots()) text += exact_digits(knot) + ' ';
      text += '\n';
    }
    for (int row = 0; row < 4; ++row) {
      for (std::size_t i = 0; i < patch.control_points().size(); ++i) {
        const double weight = patch.weights().empty() ? 1.0 : patch.weights()[i];
        text += exact_digits(row < 3 ? weight * patch.control_points()[i][row] : weight) + ' ';
      }
      text += '\n';
    }
  }
  return text;
}

}  // namespace dualdyn::test
