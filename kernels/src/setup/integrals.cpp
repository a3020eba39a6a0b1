#include "setup/integrals.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include <dualdyn/error.hpp>

#include "message.hpp"
#include "runtime/field_algebra.hpp"

namespace dualdyn {
namespace {

/// How many parts of a grid of Gauss points to work on at a time. Each is wider than a function's
/// support, so only direct neighbours share control points.
Index3 count_parts(const Grid& grid, int dimension) {
  const Index elements = dimension == 1 ? 2048 : dimension == 2 ? 40 : 10;
  Index3 counts{};
  for (int d = 0; d < 3; ++d) {
    counts[d] = std::max<Index>(1, grid.size()[d] / (elements * grid.basis[d].order));
  }
  return counts;
}

/// Σ weight · integrand · R over the grid. `integrand` maps a MappedPoint to a Quad, measure
/// included. Each task calls its own copy.
template <class Integrand>
BoxField integrate(const Space& space, const Grid& grid, int components,
                   const Integrand& integrand) {
  const Box box = support(grid.basis, whole(grid.size()));
  const Field values = FieldAlgebra(box.count(), components).allocate("dualdyn::integrals");
  const Index3 counts = count_parts(grid, space.dimension());
  const auto add_part = [&](const Box& points) {
    const Integrand own = integrand;
    GridMap map(space.patch(), grid.geometry, points);
    const std::vector<Quad> sums = sum_against_basis(grid.basis, points, [&](const Index3& at) {
      const MappedPoint mapped = map(at);
      Quad term{};
      add_scaled(term, grid.weight(at) * space.test_factor(mapped.weight) / mapped.weight,
                 own(mapped));
      return term;
    });
    const Quad* sum = sums.data();
    for_each_index(support(grid.basis, points), [&](const Index3& at) {
      const double weight = space.weight(flatten(at, space.size()));
      for (int c = 0; c < components; ++c)
        values(c * box.count() + box.offset(at)) += weight * (*sum)[c];
      ++sum;
    });
  };
  for_each_index(whole({2, 2, 2}), [&](const Index3& colour) {
    Index3 coloured{};
    for (int d = 0; d < 3; ++d) coloured[d] = (counts[d] + 1 - colour[d]) / 2;
    for_each_setup_task("dualdyn::integrate", product(coloured), [&](Index task, int) {
      Index3 part = unflatten(task, coloured);
      for (int d = 0; d < 3; ++d) part[d] = 2 * part[d] + colour[d];
      add_part(even_part(grid.size(), counts, part));
    });
  });
  return {box, values};
}

/// factor times the user's field, which has to be finite.
Quad evaluate(const VectorFunction& field, double factor, const Point& position, int dimension,
              const std::string& key) {
  Quad result{};
  for (std::size_t c = 0; c < field.size(); ++c) {
    const double value = field[c](position);
    if (!std::isfinite(value)) {
      throw InputError(
          key, message("must be finite, but is ", value, " at ", describe(position, dimension)));
    }
    result[c] = factor * value;
  }
  return result;
}

BoxField surface_load(const Space& space, const Load& load, const Side& side,
                      const std::string& key) {
  // Row a of the adjugate is the area element of that side times its normal, up to this sign.
  const double inward = side.upper ? -space.orientation() : space.orientation();
  return integrate(space, side_grid(space, side), space.components(),
                   [&, value = load.value, material = space.material()](const MappedPoint& point) {
                     const Point& normal = point.adjugate[side.direction];
                     const Quad given = evaluate(value, material.area(point.position),
                                                 point.position, space.dimension(), key);
                     Quad force{};
                     for (int c = 0; c < 3; ++c) {
                       force[c] = load.kind == LoadKind::pressure ? inward * given[0] * normal[c]
                                                                  : given[c] * norm(normal);
                     }
                     return force;
                   });
}

}  // namespace

Field row_sum_masses(const Space& space) {
  return integrate(space, quadrature_grid(space, Quadrature::gauss), 1,
                   [&space, material = space.material()](const MappedPoint& point) {
                     return Quad{space.volume_factor(point) * material.inertia(point.position)};
                   })
      .values;
}

Field spline_integrals(const Space& space, double factor) {
  std::array<std::vector<double>, 3> b{{{1.0}, {1.0}, {1.0}}};
  for (int d = 0; d < space.dimension(); ++d)
    b[d] = bspline_integrals(space.knots()[d].knots(), space.knots()[d].degree());
  const FieldAlgebra algebra(space.points(), 1);
  Field integrals = algebra.allocate("dualdyn::spline_integrals");
  algebra.for_ranges("dualdyn::spline_integrals", [&](Index begin, Index end) {
    for (Index i = begin; i < end; ++i) {
      const Index3 at = unflatten(i, space.size());
      integrals(i) = factor * b[0][at[0]] * b[1][at[1]] * b[2][at[2]];
    }
  });
  return integrals;
}

double total_mass(const Space& space, const Field& masses) {
  Field summed = masses;
  if (space.squared_weight_tests()) {
    summed = integrate(space, quadrature_grid(space, Quadrature::gauss), 1,
                       [&space, material = space.material()](const MappedPoint& point) {
                         return Quad{space.volume_factor(point) * material.inertia(point.position) /
                                     space.test_factor(point.weight)};
                       })
                 .values;
  }
  return FieldAlgebra(space.points(), 1)
      .sum_ranges("dualdyn::total_mass", [&](Index begin, Index end) {
        return std::accumulate(summed.data() + begin, summed.data() + end, 0.0);
      });
}

Field mass_moments(const Space& space, const VectorFunction& field, const std::string& key) {
  return integrate(space, quadrature_grid(space, Quadrature::gauss), space.components(),
                   [&, field, material = space.material()](const MappedPoint& point) {
                     const double mass =
                         space.volume_factor(point) * material.inertia(point.position);
                     return evaluate(field, mass, point.position, space.dimension(), key);
                   })
      .values;
}

std::vector<BoxField> load_vectors(const Space& space, const Load& load, const std::string& key,
                                   const std::string& value_key) {
  if (load.kind == LoadKind::body || load.kind == LoadKind::force) {
    const bool body = load.kind == LoadKind::body;
    const Grid grid = body ? quadrature_grid(space, Quadrature::gauss)
                           : point_grid(space, space.parameter(load.location, key));
    return {
        integrate(space, grid, space.components(),
                  [&, value = load.value, material = space.material()](const MappedPoint& point) {
                    const double measure =
                        body ? space.volume_factor(point) * material.area(point.position) : 1.0;
                    return evaluate(value, measure, point.position, space.dimension(), value_key);
                  })};
  }
  std::vector<BoxField> vectors;
  vectors.reserve(load.sides.size());
  for (const Side& side : load.sides) vectors.push_back(surface_load(space, load, side, value_key));
  return vectors;
}

BoxField shape_values(const Space& space, const Point& parameter) {
  return integrate(space, point_grid(space, parameter), 1, [&](const MappedPoint& point) {
    return Quad{1 / space.test_factor(point.weight)};
  });
}

ErrorNorms l2_norms(const Space& space, const ConstField& field, const VectorFunction& exact,
                    const std::string& key) {
  std::array<Rule, 3> rules;
  for (int d = 0; d < space.dimension(); ++d) {
    rules[d] = gauss_rule(space.knots()[d].breaks(), space.knots()[d].degree() + 2);
  }
  const Grid grid(space, rules);
  const Index3 counts = count_parts(grid, space.dimension());
  std::vector<ErrorNorms> squares(product(counts));
  for_each_setup_task("dualdyn::l2_error", product(counts), [&](Index task, int) {
    const VectorFunction own(exact.begin(), exact.end());
    const Box points = even_part(grid.size(), counts, unflatten(task, counts));
    GridMap map(space.patch(), grid.geometry, points);
    GridSpline spline(grid.basis, points, weighted_coefficients(space, field.data()));
    ErrorNorms sums;
    for_each_index(points, [&](const Index3& at) {
      const MappedPoint mapped = map(at);
      const Quad expected = evaluate(own, 1.0, mapped.position, space.dimension(), key);
      const Quad found = spline(at).value;
      const double volume = grid.weight(at) * std::abs(mapped.determinant);
      for (int c = 0; c < space.components(); ++c) {
        sums.error += volume * std::pow(found[c] / mapped.weight - expected[c], 2);
        sums.exact += volume * std::pow(expected[c], 2);
      }
    });
    squares[task] = sums;
  });
  ErrorNorms total;
  for (const ErrorNorms& part : squares)
    total = {total.error + part.error, total.exact + part.exact};
  return {std::sqrt(total.error), std::sqrt(total.exact)};
}

}  // namespace dualdyn
