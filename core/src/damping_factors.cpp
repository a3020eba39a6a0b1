#include "damping_factors.hpp"

#include <algorithm>
#include <cmath>

#include "bspline.hpp"

namespace dualdyn {
namespace {

/// For each component: the impedance per area of parameters, of a surface parallel to the side.
Point impedances(const Space& space, const Side& side, const MappedPoint& point) {
  const Point& normal = point.adjugate[side.direction];
  const double area = norm(normal);
  const auto [slowest, fastest] = space.material().speeds(point.position);
  const double inertia = space.material().inertia(point.position);
  Point found{};
  for (int c = 0; c < space.components(); ++c)
    found[c] = inertia * (slowest * area + (fastest - slowest) * normal[c] * normal[c] / area);
  return found;
}

/// At the points of a rule along a direction, on the line through `middle`.
std::vector<Point> impedances_along(const Space& space, const Side& side, const Point& middle,
                                    int direction, const std::vector<double>& line) {
  std::array<std::vector<double>, 3> points{{{middle[0]}, {middle[1]}, {middle[2]}}};
  points[direction] = line;
  const BasisTables tables = tabulate(space.patch().knots(), points);
  const Box all = whole({tables[0].size(), tables[1].size(), tables[2].size()});
  GridMap map(space.patch(), tables, all);
  std::vector<Point> found;
  for_each_index(all, [&](const Index3& at) { found.push_back(impedances(space, side, map(at))); });
  return found;
}

/// The sums over the rule of h³ (function i)'' (function j)'', for the size h of each element.
BandMatrix curvature_gram(const KnotVector& space, const Rule& rule) {
  const std::vector<double>& knots = space.knots();
  const int degree = space.degree();
  BandMatrix gram(space.size(), degree);
  for (Index q = 0; q < rule.size(); ++q) {
    const Index first = first_bspline(knots, degree, rule.points[q]);
    // A B-spline's derivative is a difference of two of the next lower degree.
    std::array<double, max_degree> values{};
    std::array<double, max_degree> slopes{};
    evaluate_bsplines(knots, degree - 1, first + 1, rule.points[q], values.data(), slopes.data());
    std::array<double, max_degree + 1> curvatures{};
    for (int a = 0; a < degree; ++a) {
      const double part =
          degree * slopes[a] / (knots[first + a + degree + 1] - knots[first + a + 1]);
      curvatures[a] -= part;
      curvatures[a + 1] += part;
    }
    const double weight =
        rule.weights[q] * std::pow(knots[first + degree + 1] - knots[first + degree], 3);
    for_each_index(whole({degree + 1, degree + 1, 1}), [&](const Index3& at) {
      gram.at(first + at[0], first + at[1]) += weight * (curvatures[at[0]] * curvatures[at[1]]);
    });
  }
  return gram;
}

/// A layer's side, and the parameters of its middle.
struct LayerMiddle {
  Side side;
  Point middle{};
};

std::vector<LayerMiddle> layer_middles(const Space& space) {
  std::vector<LayerMiddle> layers;
  for (int i = 0; i < 2 * space.dimension(); ++i) {
    LayerMiddle layer{{i / 2, i % 2 == 1}};
    if (!space.layers(i / 2).has_layer(layer.side.upper)) continue;
    for (int d = 0; d < space.dimension(); ++d) layer.middle[d] = knot_at(space.knots()[d], 0.5);
    layer.middle[i / 2] = space.layers(i / 2).parameter_at(layer.side.upper, 0.5);
    layers.push_back(layer);
  }
  return layers;
}

/// The Gram matrix with the mean profile of the layers that run along a direction.
BandMatrix gram_along(const Space& space, const std::vector<LayerMiddle>& layers, int direction) {
  const LayerProfile& crossing = space.layers(direction);
  Rule rule = crossing.weighted(space.rule(direction, space.mass_quadrature()));
  std::vector<double> profile(rule.size());
  double count = 0.0;
  for (const auto& [side, middle] : layers) {
    if (side.direction == direction) continue;
    const double unit =
        norm(impedances_along(space, side, middle, direction, {middle[direction]}).front());
    const std::vector<Point> line = impedances_along(space, side, middle, direction, rule.points);
    for (Index q = 0; q < rule.size(); ++q) profile[q] += norm(line[q]) / unit;
    ++count;
  }
  // Where layers cross, each damps less, so that the corners do not shorten the step.
  for (Index q = 0; q < rule.size(); ++q)
    rule.weights[q] *=
        profile[q] / std::max(count, 1.0) * (1 - 0.45 * crossing.decay_share(rule.points[q]));
  return gram_matrix(space.knots()[direction], rule);
}

std::vector<BandMatrix> damping_across(const Space& space, const std::vector<LayerMiddle>& layers,
                                       int direction) {
  const LayerProfile& profile = space.layers(direction);
  if (profile.empty()) return {};
  const auto is_own = [&](const LayerMiddle& layer) { return layer.side.direction == direction; };
  const auto& [side, middle] = *std::find_if(layers.begin(), layers.end(), is_own);
  const Rule plain = gauss_rule(space.knots()[direction]);
  const std::vector<Point> line = impedances_along(space, side, middle, direction, plain.points);
  std::vector<BandMatrix> matrices;
  for (int c = 0; c < space.components(); ++c) {
    Rule rule = plain;
    for (Index q = 0; q < rule.size(); ++q)
      rule.weights[q] *= profile.damping(rule.points[q]) * line[q][c];
    matrices.push_back(curvature_gram(space.knots()[direction], rule));
  }
  return matrices;
}

}  // namespace

LayerFactors::LayerFactors(const Space& space) {
  const std::vector<LayerMiddle> layers = layer_middles(space);
  for (int d = 0; d < space.dimension(); ++d) {
    along[d] = gram_along(space, layers, d);
    across[d] = damping_across(space, layers, d);
  }
}

Point dashpot_rates(const Space& space, const Side& side) {
  std::array<std::vector<double>, 3> points;
  for (int d = 0; d < space.dimension(); ++d) {
    const KnotVector& knots = space.knots()[d];
    points[d] = d == side.direction ? std::vector{knot_at(knots, side.upper ? 1.0 : 0.0)}
                                    : gauss_rule(knots.breaks(), 2).points;
  }
  const BasisTables tables = tabulate(space.patch().knots(), points);
  const Box all = whole({tables[0].size(), tables[1].size(), tables[2].size()});
  GridMap map(space.patch(), tables, all);
  Point rates{};
  for_each_index(all, [&](const Index3& at) {
    const MappedPoint point = map(at);
    if (point.determinant == 0.0) return;
    const Point& normal = point.adjugate[side.direction];
    const double area = norm(normal);
    const double sum = std::abs(normal[0]) + std::abs(normal[1]) + std::abs(normal[2]);
    const auto [slowest, fastest] = space.material().speeds(point.position);
    for (int c = 0; c < space.components(); ++c) {
      // The diagonal matrix of these shares bounds n nᵀ, for the unit normal n.
      const double share = std::abs(normal[c]) * sum / (area * area);
      rates[c] = std::max(
          rates[c], (slowest + (fastest - slowest) * share) * area / std::abs(point.determinant));
    }
  });
  return rates;
}

}  // namespace dualdyn
