#include "analysis/error_norms.hpp"

#include <cmath>

#include "fields/grid_parts.hpp"
#include "row_map.hpp"
#include "runtime/memory.hpp"

namespace dualdyn {

ErrorNorms l2_norms(const Domain& domain, const ConstField& field, const VectorFunction& exact,
                    const std::string& key, const Communicator& ranks) {
  std::vector<PatchGrid> grids;
  for (const Space& space : domain.spaces()) {
    std::array<Rule, 3> rules;
    for (int d = 0; d < space.dimension(); ++d) {
      Rule& rule = rules[d] = gauss_rule(space.knots()[d].breaks(), space.knots()[d].degree() + 2);
      for (Index q = 0; q < rule.size(); ++q) {
        if (space.layers(d).covers(rule.points[q])) rule.weights[q] = 0.0;
      }
    }
    grids.push_back({&space, Grid(space, rules)});
  }
  const HostArray<const double> values = to_host(field);
  const std::vector<GridPart> parts = cut_grids(grids);
  std::vector<ErrorNorms> squares(parts.size());
  for_each_host_task("dualdyn::l2_error", static_cast<Index>(parts.size()), [&](Index task, int) {
    const VectorFunction own(exact.begin(), exact.end());
    const Space& space = *grids[parts[task].grid].space;
    const Grid& grid = grids[parts[task].grid].grid;
    const Box& points = parts[task].points;
    RowMap map(space.patch(), grid.geometry, points);
    GridSpline spline(grid.basis, points, weighted_coefficients(space, values.data()));
    ErrorNorms sums;
    for_each_index(points, [&](const Index3& at) {
      const MappedPoint mapped = map(at);
      const Quad expected = evaluate_field(own, 1.0, mapped.position, space.dimension(), key);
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
  return {std::sqrt(ranks.sum(total.error)), std::sqrt(ranks.sum(total.exact))};
}

}  // namespace dualdyn
