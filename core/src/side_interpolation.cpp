#include "side_interpolation.hpp"

#include <algorithm>
#include <cmath>

#include <dualdyn/error.hpp>

#include "message.hpp"
#include "refinement.hpp"

namespace dualdyn {

std::vector<double> interpolate_on_side(const Space& space, const Side& side,
                                        const Function& function, const std::string& key) {
  const Box box = side_box(space.size(), side);
  if (function.constant() && std::isfinite(*function.constant()))
    return std::vector(box.count(), *function.constant());
  std::array<Rule, 3> rules;
  for (int d = 0; d < space.dimension(); ++d) {
    const KnotVector& knots = space.knots()[d];
    rules[d].points = greville_points(knots.knots(), knots.degree());
    for (double& x : rules[d].points) x = std::clamp(x, knots.front(), knots.back());
    if (d == side.direction) rules[d].points = {side.upper ? knots.back() : knots.front()};
    rules[d].weights.assign(rules[d].points.size(), 1.0);
  }
  // The normal equations of the collocation are symmetric and banded.
  const Grid grid(space, rules);
  GridMap map(space.patch(), grid.geometry, whole(grid.size()));
  const Box functions = support(grid.basis, whole(grid.size()));
  const std::vector<Quad> sums =
      sum_against_basis(grid.basis, whole(grid.size()), [&](const Index3& at) {
        const MappedPoint mapped = map(at);
        const double value = function(mapped.position);
        if (std::isfinite(value)) return Quad{value * mapped.weight};
        throw InputError(key, message("must be finite, but is ", value, " at ",
                                      describe(mapped.position, space.dimension())));
      });
  std::vector<double> coefficients;
  for_each_index(box,
                 [&](const Index3& at) { coefficients.push_back(sums[functions.offset(at)][0]); });
  for (int d = 0; d < space.dimension(); ++d) {
    if (d == side.direction) continue;
    const BandFactors normal(gram_matrix(space.knots()[d], rules[d]));
    for_each_index(side_box(box.size(), {d, false}), [&](const Index3& start) {
      normal.solve(&coefficients[flatten(start, box.size())], strides(box.size())[d], 1, 0);
    });
  }
  if (!space.rational()) return coefficients;
  const std::vector<double> weights =
      refine_coefficients(space.patch().knots(), space.knots(), space.patch().weights(), box);
  for (std::size_t i = 0; i < weights.size(); ++i) coefficients[i] /= weights[i];
  return coefficients;
}

}  // namespace dualdyn
