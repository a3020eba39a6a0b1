#include "geometry.hpp"

#include <algorithm>

#include "quadrature.hpp"

namespace dualdyn {
namespace {

Box all_points(const BasisTables& tables) {
  return whole({tables[0].size(), tables[1].size(), tables[2].size()});
}

}  // namespace

Matrix3 physical_gradient(const Jet& jet, const MappedPoint& mapped) {
  const Matrix3 inverse = mapped.inverse_jacobian();
  Matrix3 gradient{};
  for_each_index(whole({3, 3, 3}), [&](const Index3& at) {
    const auto [i, a, c] = at;
    const double slope = (jet.slope[a][c] - jet.value[c] * mapped.weight_slope[a]) / mapped.weight;
    gradient[c][i] += slope * inverse[a][i];
  });
  return gradient;
}

Index3 basis_size(const std::vector<KnotVector>& knots) {
  Index3 size{1, 1, 1};
  for (std::size_t d = 0; d < knots.size(); ++d) size[d] = knots[d].size();
  return size;
}

BasisIntegrals::BasisIntegrals(const std::vector<KnotVector>& knots) {
  for (std::size_t d = 0; d < knots.size(); ++d)
    factors_[d] = bspline_integrals(knots[d].knots(), knots[d].degree());
}

void BasisIntegrals::use_rule(int direction, const KnotVector& knots, const Rule& rule) {
  const BasisTable table(knots, rule.points);
  std::vector<double>& sums = factors_[direction] = std::vector<double>(knots.size());
  for (Index q = 0; q < rule.size(); ++q) {
    for (int a = 0; a < table.order; ++a)
      sums[table.first[q] + a] += rule.weights[q] * table.value(q)[a];
  }
}

BasisTables tabulate(const std::vector<KnotVector>& knots,
                     const std::array<std::vector<double>, 3>& points) {
  BasisTables tables;
  for (std::size_t d = 0; d < knots.size(); ++d) tables[d] = BasisTable(knots[d], points[d]);
  return tables;
}

GridSpline homogeneous_spline(const Patch& patch, const BasisTables& tables, const Box& points) {
  const Point& origin = patch.control_points().front();
  return {tables, points, [&, size = basis_size(patch.knots())](const Index3& at) {
            const Index i = flatten(at, size);
            const Point& point = patch.control_points()[i];
            const double weight = patch.weights().empty() ? 1.0 : patch.weights()[i];
            return Quad{weight * (point[0] - origin[0]), weight * (point[1] - origin[1]),
                        weight * (point[2] - origin[2]), weight};
          }};
}

GridMap::GridMap(const Patch& patch, const BasisTables& tables, const Box& points)
    : dimension_(patch.dimension()),
      in_space_(is_in_space(patch)),
      rational_(!patch.weights().empty()),
      origin_(patch.control_points().front()),
      spline_(homogeneous_spline(patch, tables, points)) {}

MappedPoint GridMap::with_tangents(const Index3& point, Matrix3& tangents) {
  const MappedPoint mapped = (*this)(point);
  const Jet jet = spline_(point);
  tangents = {{{1.0, 0.0, 0.0}, {0.0, 1.0, 0.0}, {0.0, 0.0, 1.0}}};
  for (int a = 0; a < dimension_; ++a) {
    for (int i = 0; i < 3; ++i)
      tangents[a][i] = (jet.slope[a][i] - jet.value[i] * mapped.weight_slope[a]) / mapped.weight;
  }
  if (in_space_) tangents[2] = unit(mapped.adjugate[2]);
  return mapped;
}

MappedPoint map_point(const Patch& patch, const Point& parameter) {
  std::array<std::vector<double>, 3> points;
  for (int d = 0; d < patch.dimension(); ++d) points[d] = {knot_at(patch.knots()[d], parameter[d])};
  const BasisTables tables = tabulate(patch.knots(), points);
  return GridMap(patch, tables, Box{})({0, 0, 0});
}

Patch translated(const Patch& patch, const Point& shift) {
  std::vector<Point> points = patch.control_points();
  for (Point& point : points) {
    for (int i = 0; i < 3; ++i) point[i] += shift[i];
  }
  return {patch.knots(), points, patch.weights()};
}

double measure(const Patch& patch) {
  // det J of a B-spline is a polynomial. Any other needs short spans for round-off accuracy.
  const bool rational = !patch.weights().empty() || is_in_space(patch);
  std::array<std::vector<double>, 3> points;
  std::array<std::vector<double>, 3> weights{{{1.0}, {1.0}, {1.0}}};
  for (int d = 0; d < patch.dimension(); ++d) {
    const KnotVector& knots = patch.knots()[d];
    const auto spans = static_cast<Index>(knots.breaks().size()) - 1;
    const Rule rule = gauss_rule(knots.subdivided(rational ? divide_up(12, spans) : 1).breaks(),
                                 patch.dimension() * knots.degree() / 2 + (rational ? 4 : 1));
    points[d] = rule.points;
    weights[d] = rule.weights;
  }
  const BasisTables tables = tabulate(patch.knots(), points);
  GridMap map(patch, tables, all_points(tables));
  long double sum = 0;
  for_each_index(all_points(tables), [&](const Index3& at) {
    sum += weights[0][at[0]] * weights[1][at[1]] * weights[2][at[2]] * map(at).determinant;
  });
  return std::abs(static_cast<double>(sum));
}

std::array<std::vector<double>, 3> sample_points(const Patch& patch, Index per_span, Index target) {
  std::array<std::vector<double>, 3> points{{{0.0}, {0.0}, {0.0}}};
  for (int d = 0; d < patch.dimension(); ++d) {
    const std::vector<double> breaks = patch.knots()[d].breaks();
    const Index steps = std::max(per_span, target / static_cast<Index>(breaks.size() - 1));
    points[d].clear();
    for (std::size_t e = 1; e < breaks.size(); ++e) {
      const double step = (breaks[e] - breaks[e - 1]) / static_cast<double>(steps);
      const double last = std::nextafter(breaks[e], breaks[e - 1]);
      for (Index i = 0; i < steps; ++i) {
        points[d].push_back(std::min(last, breaks[e - 1] + step * static_cast<double>(i)));
      }
      points[d].push_back(e + 1 < breaks.size() ? last : breaks[e]);
    }
  }
  return points;
}

std::vector<Point> side_points(const Patch& patch, const Side& side) {
  auto points = sample_points(patch, 4, 16);
  points[side.direction] = {knot_at(patch.knots()[side.direction], side.upper ? 1.0 : 0.0)};
  const BasisTables tables = tabulate(patch.knots(), points);
  GridMap map(patch, tables, all_points(tables));
  std::vector<Point> positions;
  for_each_index(all_points(tables),
                 [&](const Index3& at) { positions.push_back(map(at).position); });
  return positions;
}

}  // namespace dualdyn
