#include "system/shell_results.hpp"

#include <algorithm>

namespace dualdyn {

void ShellState::add(double weight, const ShellState& other) {
  for (int k = 0; k < 6; ++k) {
    force[k] += weight * other.force[k];
    moment[k] += weight * other.moment[k];
    for (int face = 0; face < 2; ++face) faces[face][k] += weight * other.faces[face][k];
  }
  plastic_strain += weight * other.plastic_strain;
  plastic_work += weight * other.plastic_work;
  most_equivalent = std::max(most_equivalent, other.most_equivalent);
}

ShellState shell_state_at(const Space& space, const MaterialField& material,
                          const SurfacePoint& point, const SurfaceJet& displacement, double step,
                          double* variables) {
  const DeformedSurface surface(point, displacement, material.linear());
  const int count = ShellVariables::count(material.given());
  const ShellStrains strains =
      count > 0 ? surface.strains_with({variables[count - 2], variables[count - 1]})
                : surface.strains();
  const SectionResponse response =
      section_response(material, point.position, strains, step, variables);
  ShellState state{surface.pushed_forward(response.force), surface.pushed_forward(response.moment)};
  for (int k = 0; k < 6; ++k) {
    state.force[k] /= surface.area_ratio();
    state.moment[k] *= space.top_sign() / surface.area_ratio();
  }
  for (int face = 0; face < 2; ++face) {
    state.faces[face] =
        surface.pushed_forward(response.faces[space.top_sign() > 0.0 ? face : 1 - face]);
    state.most_equivalent = std::max(state.most_equivalent, equivalent_stress(state.faces[face]));
  }
  state.plastic_strain = response.plastic_strain;
  state.plastic_work = response.plastic_work;
  return state;
}

void shell_results(const ShellState& state, const MaterialField& material, ProbeStress& stress,
                   ShellStress& shell) {
  shell = {state.force, state.moment, state.faces[0]};
  stress = {state.faces[1], 0.0, std::max(0.0, state.plastic_strain)};
  const bool has_yielded = stress.plastic_strain > 0.0;
  for (std::array<double, 6>* face : {&stress.stress, &shell.bottom_stress}) {
    const double own = equivalent_stress(*face);
    const double kept =
        has_yielded && own > state.most_equivalent ? state.most_equivalent / own : 1.0;
    for (double& entry : *face) entry *= kept;
    stress.von_mises = std::max(stress.von_mises, kept * own);
  }
  if (has_temperature(material.given())) {
    stress.temperature =
        temperature_after(*material.given().plasticity.johnson_cook, material.given().density({}),
                          std::max(0.0, state.plastic_work));
  }
}

std::optional<std::array<double, 2>> out_of_flat_corner(const Space& space,
                                                        const SurfacePoint& point,
                                                        const std::array<double, 2>& parameter) {
  const double sine = norm(cross(unit(point.derivatives[0]), unit(point.derivatives[1])));
  if (sine > 0.01 || is_plastic(space.material().given())) return std::nullopt;
  std::array<double, 2> middle{};
  for (int d = 0; d < 2; ++d) {
    const KnotVector& knots = space.knots()[d];
    const Index span = first_bspline(knots.knots(), knots.degree(), parameter[d]) + knots.degree();
    middle[d] = (knots.knots()[span] + knots.knots()[span + 1]) / 2;
  }
  return middle;
}

ShellSources::ShellSources(const Space& space, int direction, const Rule& rule,
                           const std::vector<double>& wanted) {
  const KnotVector& knots = space.knots()[direction];
  const std::vector<double> breaks = knots.breaks();
  // On the boundary a formula of the material may vanish. At a pole the curvature has no value.
  const auto inset = [&](bool upper) {
    return space.has_collapsed({direction, upper}) ? 0.5 : 1e-6;
  };
  const double least = breaks[0] + inset(false) * (breaks[1] - breaks[0]);
  const double most = breaks.back() - inset(true) * (breaks.back() - breaks[breaks.size() - 2]);
  const bool has_history = is_plastic(space.material().given());
  if (has_history) parameters = rule.points;
  for (const double given : wanted) {
    const double parameter = std::max(least, std::min(given, most));
    stencils.push_back(has_history ? Stencil(rule, knots, parameter, StressPart::shear)
                                   : Stencil());
    if (has_history) continue;
    stencils.back().first = static_cast<Index>(parameters.size());
    parameters.push_back(parameter);
  }
}

}  // namespace dualdyn
