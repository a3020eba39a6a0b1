#include "quadrature.hpp"

#include <cmath>
#include <utility>

#include "box.hpp"
#include "bspline.hpp"

namespace dualdyn {
namespace {

/// The Legendre polynomial and its derivative.
std::pair<long double, long double> legendre(int degree, long double x) {
  long double previous = 1;
  long double value = x;
  for (int k = 2; k <= degree; ++k) {
    previous = std::exchange(value, ((2 * k - 1) * x * value - (k - 1) * previous) / k);
  }
  return {value, degree * (x * value - previous) / (x * x - 1)};
}

Rule unit_gauss_rule(int count) {
  const long double pi = std::acos(-1.0L);
  Rule rule;
  for (int i = 0; i < count; ++i) {
    long double x = -std::cos(pi * (i + 0.75L) / (count + 0.5L));
    for (int iteration = 0; iteration < 8; ++iteration) {
      const auto [value, slope] = legendre(count, x);
      x -= value / slope;
    }
    const long double slope = legendre(count, x).second;
    rule.points.push_back(static_cast<double>((1 + x) / 2));
    rule.weights.push_back(static_cast<double>(1 / ((1 - x * x) * slope * slope)));
  }
  return rule;
}

}  // namespace

void Rule::append(const Rule& unit, double left, double right) {
  for (Index q = 0; q < unit.size(); ++q) {
    points.push_back(left + (right - left) * unit.points[q]);
    weights.push_back((right - left) * unit.weights[q]);
  }
}

Rule gauss_rule(const std::vector<double>& breaks, int count) {
  const Rule unit = unit_gauss_rule(count);
  Rule rule;
  for (std::size_t e = 1; e < breaks.size(); ++e) rule.append(unit, breaks[e - 1], breaks[e]);
  return rule;
}

Rule gauss_rule(const KnotVector& knots) {
  return gauss_rule(knots.breaks(), knots.degree() + 1);
}

BandMatrix gram_matrix(const KnotVector& knots, const Rule& rule, bool row_slope,
                       bool column_slope) {
  const BasisTable table(knots, rule.points);
  BandMatrix gram(knots.size(), knots.degree());
  for_each_index(whole({table.order, table.order, rule.size()}), [&](const Index3& at) {
    const auto [j, i, q] = at;
    const double row = (row_slope ? table.slope(q) : table.value(q))[i];
    const double column = (column_slope ? table.slope(q) : table.value(q))[j];
    gram.at(table.first[q] + i, table.first[q] + j) += rule.weights[q] * (row * column);
  });
  return gram;
}

}  // namespace dualdyn
