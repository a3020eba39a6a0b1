#include "analysis/recovered_stresses.hpp"

#include <algorithm>

#include "fields/grid_parts.hpp"
#include "runtime/parallel.hpp"

namespace dualdyn {
namespace {

/// A rank's window of one element may have no point of the sparse rule. It then takes its middle.
Grid recovery_grid(const Space& space, Quadrature quadrature, StressPart part) {
  std::array<Rule, 3> rules = GridMaker(quadrature).rules(space, part);
  for (int d = 0; d < space.dimension(); ++d) {
    if (space.in_window(rules[d], d).size() == 0)
      rules[d] = gauss_rule(space.knots()[d].breaks(), 1);
  }
  return {space, rules};
}

}  // namespace

RecoveredStresses::RecoveredStresses(const Space& space, const Grid& samples,
                                     const MaterialState& state) {
  const std::vector<InternalVariables>& stored = state.stored;
  const auto own = std::find_if(stored.begin(), stored.end(), [&](const InternalVariables& part) {
    return part.space == &space && !part.grid.is_second;
  });
  for (const RecoveryPass& pass : recovery_passes(space)) {
    const Grid grid = recovery_grid(space, state.quadrature, pass.part);
    passes_.push_back({grid.size(), {}, {}});
    for (int d = 0; d < 3; ++d) {
      for (const double parameter : samples.rules[d].points) {
        passes_.back().stencils[d].push_back(
            d < space.dimension() ? Stencil(grid.rules[d], space.knots()[d], parameter, pass.part)
                                  : Stencil());
      }
    }
    std::vector<PointState>& states = passes_.back().states;
    states.resize(product(grid.size()));
    const double* numbers = pass.variables() > 0 ? state.mirror.of(own->numbers) : nullptr;
    const Index3 counts{divide_up(grid.size()[0], 256), divide_up(grid.size()[1], 32),
                        divide_up(grid.size()[2], 16)};
    for_each_host_task("dualdyn::recover_stresses", product(counts), [&](Index task, int) {
      const Box points = even_part(grid.size(), counts, unflatten(task, counts));
      // NOLINTNEXTLINE(performance-unnecessary-copy-initialization): each thread calls its own copy
      const MaterialField material = space.material();
      GridMap map(space.patch(), grid.geometry, points);
      GridSpline spline(grid.basis, points, weighted_coefficients(space, state.displacement));
      std::vector<double> variables(pass.variables());
      for_each_index(points, [&](const Index3& at) {
        for (int n = 0; n < pass.variables(); ++n) variables[n] = numbers[own->place(at, n)];
        const MappedPoint mapped = map(at);
        states[flatten(at, grid.size())] =
            state_at(pass, material, mapped.position, physical_gradient(spline(at), mapped),
                     state.step, variables.data());
      });
    });
  }
}

ProbeStress RecoveredStresses::operator()(const Index3& sample, const MaterialField& material,
                                          const Point& position) const {
  PointState state;
  for (const Pass& pass : passes_) {
    for_each_in(
        {&pass.stencils[0][sample[0]], &pass.stencils[1][sample[1]], &pass.stencils[2][sample[2]]},
        [&](const Index3& at, double weight) {
          state.add(weight, pass.states[flatten(at, pass.size)]);
        });
  }
  return stress_of(state, material, position);
}

}  // namespace dualdyn
