#include "analysis/recovered_shell.hpp"

#include <algorithm>

#include "runtime/parallel.hpp"

namespace dualdyn {
namespace {

std::array<ShellSources, 2> sources_of(const Space& space, const Grid& samples,
                                       Quadrature quadrature) {
  const std::array<Rule, 3> rules = is_plastic(space.material().given())
                                        ? quadrature_grid(space, quadrature).rules
                                        : samples.rules;
  return {ShellSources(space, 0, rules[0], samples.rules[0].points),
          ShellSources(space, 1, rules[1], samples.rules[1].points)};
}

}  // namespace

RecoveredShell::RecoveredShell(const Space& space, const Grid& samples, const MaterialState& state)
    : space_(space),
      displacement_(state.displacement),
      step_(state.step),
      sources_(sources_of(space, samples, state.quadrature)),
      surface_(space, sources_[0].parameters, sources_[1].parameters) {
  const auto stored =
      std::find_if(state.stored.begin(), state.stored.end(),
                   [&](const InternalVariables& part) { return part.space == &space; });
  if (stored == state.stored.end()) return;
  const double* numbers = state.mirror.of(stored->numbers);
  const Index3 size = stored->grid.size();
  states_.resize(product(size));
  const Index3 counts{1, divide_up(size[1], 16), 1};
  for_each_host_task("dualdyn::recover_shell", counts[1], [&](Index task, int) {
    // NOLINTNEXTLINE(performance-unnecessary-copy-initialization): each thread calls its own copy
    const MaterialField material = space.material();
    std::vector<double> variables(stored->count);
    for_each_index(even_part(size, counts, {0, task, 0}), [&](const Index3& at) {
      for (int n = 0; n < stored->count; ++n) variables[n] = numbers[stored->place(at, n)];
      states_[flatten(at, size)] = at_source(at, material, variables.data());
    });
  });
}

ShellState RecoveredShell::at_source(const Index3& at, const MaterialField& material,
                                     double* variables) const {
  const SurfacePoint point = surface_.point(at);
  if (const auto middle = out_of_flat_corner(
          space_, point, {sources_[0].parameters[at[0]], sources_[1].parameters[at[1]]})) {
    const SurfaceGrid moved(space_, {(*middle)[0]}, {(*middle)[1]});
    const SurfacePoint inner = moved.point({});
    return shell_state_at(space_, material, inner, moved.derivatives({}, inner, displacement_),
                          step_, variables);
  }
  return shell_state_at(space_, material, point, surface_.derivatives(at, point, displacement_),
                        step_, variables);
}

ShellState RecoveredShell::operator()(const Index3& sample, const MaterialField& material) const {
  if (states_.empty()) return at_source(sample, material, nullptr);
  ShellState state;
  const Stencil across;
  for_each_in({&sources_[0].stencils[sample[0]], &sources_[1].stencils[sample[1]], &across},
              [&](const Index3& at, double weight) {
                state.add(weight, states_[at[0] + sources_[0].parameters.size() * at[1]]);
              });
  return state;
}

}  // namespace dualdyn
