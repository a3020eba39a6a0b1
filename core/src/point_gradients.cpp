#include "point_gradients.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <set>

#include <dualdyn/error.hpp>

#include "bspline.hpp"
#include "message.hpp"
#include "refinement.hpp"

namespace dualdyn {
namespace {

/// The factors of the value and of the slope at a point, for some B-splines from `first` on.
struct Stencil {
  Index first = 0;
  std::vector<double> values{1.0};
  std::vector<double> slopes{0.0};
};

/// The coefficients, up to a constant, of the spline that has the best slopes for
/// ((t - x) / h)^(p + 1). That is how a solution holds the first power beyond its degree. It is
/// found on the elements around that of x, and zero for the functions beyond those.
std::vector<double> projected_power(const KnotVector& whole, Index first, double x) {
  const int degree = whole.degree();
  const std::vector<double>& all = whole.knots();
  const Index reach = 2 * degree + 8;
  const double from = all[std::max<Index>(0, first + degree - reach)];
  const double to = all[std::min(whole.size(), first + degree + 1 + reach)];
  const auto inner_begin = std::upper_bound(all.begin(), all.end(), from);
  std::vector<double> near(degree + 1, from);
  near.insert(near.end(), inner_begin, std::lower_bound(all.begin(), all.end(), to));
  near.insert(near.end(), degree + 1, to);
  const KnotVector knots(degree, near);
  const Index offset = inner_begin - all.begin() - degree - 1;

  const double h = all[first + degree + 1] - all[first + degree];
  const Rule rule = gauss_rule(knots);
  const BasisTable table(knots, rule.points);
  std::vector<double> coefficients(whole.size());
  for (Index q = 0; q < rule.size(); ++q) {
    const double slope = (degree + 1) / h * std::pow((rule.points[q] - x) / h, degree);
    for (int a = 0; a < table.order; ++a)
      coefficients[offset + table.first[q] + a] += rule.weights[q] * slope * table.slope(q)[a];
  }
  BandMatrix stiffness = gram_matrix(knots, rule, true, true);
  stiffness.at(first - offset, first - offset) *= 2;  // fixes the constant
  BandFactors(stiffness).solve(&coefficients[offset], 1, 1, 0);
  return coefficients;
}

/// The jump of the highest derivative at the simple knot of this index, up to a factor: one number
/// for each of the degree + 2 functions that have the knot. It vanishes on polynomials.
std::vector<double> jump_at(const KnotVector& space, Index knot) {
  const std::vector<double>& knots = space.knots();
  const int degree = space.degree();
  const double unit = knots[knot + 1] - knots[knot - 1];
  std::vector<double> jumps;
  for (Index i = knot - degree - 1; i <= knot; ++i) {
    double jump = knots[i + degree + 1] - knots[i];
    for (Index j = i; j <= i + degree + 1; ++j)
      jump *= j == knot ? 1.0 : unit / (knots[knot] - knots[j]);
    jumps.push_back(jump);
  }
  return jumps;
}

/// The slopes get a multiple of the jumps at the ends of the element, which takes the slope of the
/// projected power to its true value, 0.
Stencil stencil_at(const KnotVector& space, double x) {
  const std::vector<double>& knots = space.knots();
  const int degree = space.degree();
  const Index first = first_bspline(knots, degree, x);
  Stencil stencil{std::max<Index>(0, first - 1)};
  const Index count = std::min(space.size(), first + degree + 2) - stencil.first;
  stencil.values = stencil.slopes = std::vector<double>(count);
  evaluate_bsplines(knots, degree, first, x, &stencil.values[first - stencil.first],
                    &stencil.slopes[first - stencil.first]);

  const Index left = first + degree;
  const auto is_simple = [&](Index i) {
    return knots[i - 1] < knots[i] && knots[i] < knots[i + 1];
  };
  const double place = (x - knots[left]) / (knots[left + 1] - knots[left]);
  const std::vector<double> power = projected_power(space, first, x);
  const double error =
      std::inner_product(stencil.slopes.begin(), stencil.slopes.end(), &power[stencil.first], 0.0);
  for (const Index knot : {left, left + 1}) {
    if (!is_simple(knot)) continue;
    const double share = !is_simple(2 * left + 1 - knot) ? 1.0 : knot == left ? 1 - place : place;
    const std::vector<double> jumps = jump_at(space, knot);
    const Index begin = knot - degree - 1;
    const double factor =
        share * error / std::inner_product(jumps.begin(), jumps.end(), &power[begin], 0.0);
    for (int a = 0; a < degree + 2; ++a)
      stencil.slopes[begin - stencil.first + a] -= factor * jumps[a];
  }
  return stencil;
}

/// Replaces each place on a knot at which the slopes may jump by the two just beside it.
void split_at_kinks(const Domain& domain, int direction, std::vector<Location>& places) {
  for (std::size_t i = places.size(); i-- > 0;) {
    const KnotVector& space = domain.patches()[places[i].patch].knots()[direction];
    const std::vector<double>& knots = space.knots();
    double& fraction = places[i].coordinates[direction];
    constexpr double margin = 1e-9;
    const auto near =
        std::upper_bound(knots.begin(), knots.end(), knot_at(space, fraction + margin)) -
        std::lower_bound(knots.begin(), knots.end(), knot_at(space, fraction - margin));
    if (near != space.degree()) continue;
    Location other = places[i];
    other.coordinates[direction] += 2 * margin;
    fraction -= 2 * margin;
    places.push_back(other);
  }
}

/// A position, and those that lie a period away from it.
std::set<Point> images_of(const Domain& domain, const Point& position) {
  std::set<Point> periods;
  for (const Interface& interface : domain.topology().interfaces) periods.insert(interface.period);
  std::set<Point> images{position};
  for (const Point& period : periods) {
    for (const Point& image : std::vector(images.begin(), images.end()))
      images.insert({difference(image, period), difference(image, difference({}, period))});
  }
  return images;
}

std::vector<Location> all_sides_of(const Domain& domain, const Location& location,
                                   const std::string& key) {
  std::vector<Location> places;
  for (const Point& image :
       location.parametric ? std::set<Point>() : images_of(domain, location.coordinates)) {
    for (const Space& patch : domain.patches()) {
      if (const auto found = locate(patch.patch(), image))
        places.push_back({*found, true, patch.number()});
    }
  }
  if (places.empty()) places.push_back(domain.locate(location, key));
  for (int d = 0; d < domain.dimension(); ++d) split_at_kinks(domain, d, places);
  return places;
}

void add_terms(const Space& space, const Point& parameter, const Matrix3& inverse_jacobian,
               double share, std::vector<GradientTerm>& terms) {
  std::array<Stencil, 3> stencils;
  Box box;
  for (int d = 0; d < space.dimension(); ++d) {
    stencils[d] = stencil_at(space.knots()[d], knot_at(space.knots()[d], parameter[d]));
    box.begin[d] = stencils[d].first;
    box.end[d] = stencils[d].first + static_cast<Index>(stencils[d].values.size());
  }
  const Patch& patch = space.patch();
  const std::vector<double> weights =
      space.rational() ? refine_coefficients(patch.knots(), space.knots(), patch.weights(), box)
                       : std::vector<double>(box.count(), 1.0);
  // The three slopes of a weighted B-spline, and its value.
  const auto weighted = [&](const Index3& at) {
    Quad found{};
    for (int a = 0; a < 4; ++a) {
      found[a] = weights[box.offset(at)];
      for (int d = 0; d < 3; ++d)
        found[a] *= (d == a ? stencils[d].slopes : stencils[d].values)[at[d] - box.begin[d]];
    }
    return found;
  };
  Quad sum{};
  for_each_index(box, [&](const Index3& at) { add_scaled(sum, 1.0, weighted(at)); });
  for_each_index(intersection(box, space.window().owned), [&](const Index3& at) {
    const Quad own = weighted(at);
    GradientTerm& term = terms.emplace_back(GradientTerm{space.field_point(at), {}});
    for (int a = 0; a < 3; ++a) {
      const double slope = share * (own[a] - own[3] * sum[a] / sum[3]) / sum[3];
      for (int i = 0; i < 3; ++i) term.factor[i] += slope * inverse_jacobian[a][i];
    }
  });
}

}  // namespace

std::vector<GradientTerm> gradient_at(const Domain& domain, const Location& location,
                                      const std::string& key) {
  const std::vector<Location> places = all_sides_of(domain, location, key);
  std::vector<GradientTerm> terms;
  for (const Location& place : places) {
    const Patch& patch = domain.patches()[place.patch].patch();
    const MappedPoint mapped = map_point(patch, place.coordinates);
    if (!(std::abs(mapped.determinant) >
          1e-9 * std::abs(map_point(patch, {0.5, 0.5, 0.5}).determinant))) {
      throw InputError(key, message("the geometry is singular at ",
                                    describe(mapped.position, domain.dimension()),
                                    ", so a moment cannot act there; move it a little"));
    }
    if (const Space* space = domain.space_of(place.patch))
      add_terms(*space, place.coordinates, mapped.inverse_jacobian(),
                1.0 / static_cast<double>(places.size()), terms);
  }
  return terms;
}

}  // namespace dualdyn
