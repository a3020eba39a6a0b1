#include "system/stress_recovery.hpp"

#include <algorithm>
#include <cmath>

#include "materials/law_choice.hpp"
#include "plasticity.hpp"

namespace dualdyn {
namespace {

std::array<double, 6> six_entries(const Matrix3& s) {
  return {s[0][0], s[1][1], s[2][2], s[0][1], s[1][2], s[0][2]};
}

/// The entry zz in plane strain, which a law in 2D does not give.
double normal_stress(StressPart part, const MaterialField& material, const Point& position,
                     const Matrix3& gradient, const Matrix3& kirchhoff, double volume) {
  if (part == StressPart::pressure) return kirchhoff[0][0];
  if (!is_plastic(material.given())) {
    if (part == StressPart::shear || material.law()) return 0.0;
    return material.moduli(position).lame *
           (material.linear() ? gradient[0][0] + gradient[1][1] : std::log(volume));
  }
  const double pressure = material.kept_bulk_modulus() * (volume - 1 / volume) / 2;
  return 3 * pressure - kirchhoff[0][0] - kirchhoff[1][1];
}

}  // namespace

double equivalent_stress(const std::array<double, 6>& s) {
  const double normal =
      std::pow(s[0] - s[1], 2) + std::pow(s[1] - s[2], 2) + std::pow(s[2] - s[0], 2);
  return std::sqrt(normal / 2 + 3 * (s[3] * s[3] + s[4] * s[4] + s[5] * s[5]));
}

std::vector<RecoveryPass> recovery_passes(const Space& space) {
  std::vector<RecoveryPass> passes;
  for (const StressPart part : space.material().parts()) {
    if (part != StressPart::pressure || space.material().selective())
      passes.push_back({part, stiffness_law(space.material(), space.patch(), part)});
  }
  return passes;
}

void PointState::add(double weight, const PointState& other) {
  for (int k = 0; k < 6; ++k) kirchhoff[k] += weight * other.kirchhoff[k];
  log_volume += weight * other.log_volume;
  plastic_strain += weight * other.plastic_strain;
  plastic_work += weight * other.plastic_work;
  most_equivalent = std::max(most_equivalent, other.most_equivalent);
}

PointState state_at(const RecoveryPass& pass, const MaterialField& material, const Point& position,
                    const Matrix3& gradient, double step, double* variables) {
  PointState state;
  if (!material.law() && !needs_recovery(material)) {
    const Matrix3 stress = true_stress(material, position, gradient);
    state.kirchhoff = six_entries(stress);
    if (material.components() == 1) std::copy_n(stress[0].begin(), 3, state.kirchhoff.begin());
    return state;
  }
  std::array<double, PressureVariables::count> unused{};
  const bool of_pressure = pass.part == StressPart::pressure;
  const Matrix3 first =
      pass.law->stress_at(material, position, gradient, of_pressure ? HUGE_VAL : step,
                          of_pressure ? unused.data() : variables);
  if (pass.variables() > 0) state.plastic_strain = variables[PlasticVariables::strain];
  if (pass.variables() > 0 && !material.law())
    state.plastic_work = variables[PlasticVariables::work];
  if (is_wave(material.given())) {
    std::copy_n(first[0].begin(), 3, state.kirchhoff.begin());
    return state;
  }
  Matrix3 f = material.linear() ? Matrix3{} : gradient;
  for (int i = 0; i < 3; ++i) f[i][i] += 1.0;
  const double volume = dot(f[0], cross(f[1], f[2]));
  Matrix3 kirchhoff{};
  for (int k = 0; k < 9; ++k) kirchhoff[k / 3][k % 3] = dot(first[k / 3], f[k % 3]);
  if (material.components() == 2)
    kirchhoff[2][2] = normal_stress(pass.part, material, position, gradient, kirchhoff, volume);
  state.kirchhoff = six_entries(kirchhoff);
  state.most_equivalent = equivalent_stress(state.kirchhoff);

  // The volume is that of the last pass. A plastic bar keeps its own.
  const bool keeps_volume = is_plastic(material.given()) && material.components() == 1;
  if (pass.part != StressPart::shear && !keeps_volume) state.log_volume = std::log(volume);
  return state;
}

ProbeStress stress_of(const PointState& state, const MaterialField& material,
                      const Point& position) {
  ProbeStress result{state.kirchhoff, 0.0, state.plastic_strain};
  std::array<double, 6>& stress = result.stress;
  if (is_plastic(material.given())) {
    result.plastic_strain = std::max(0.0, state.plastic_strain);
    if (const auto& heated = material.given().plasticity.johnson_cook)
      result.temperature = temperature_after(*heated, material.given().density({}),
                                             std::max(0.0, state.plastic_work));
    const double most =
        std::max(state.most_equivalent, static_strength(material, material.yield_stress(position),
                                                        result.plastic_strain, state.plastic_work));
    if (const double own = equivalent_stress(stress); own > most) {
      const double mean =
          material.components() == 1 ? 0.0 : (stress[0] + stress[1] + stress[2]) / 3;
      for (int k = 0; k < 6; ++k)
        stress[k] += (most / own - 1) * (stress[k] - (k < 3 ? mean : 0.0));
    }
  }
  const double per_volume = std::exp(-state.log_volume);
  for (double& entry : stress) entry *= per_volume;
  result.von_mises = equivalent_stress(stress);
  return result;
}

Stencil::Stencil(const Rule& rule, const KnotVector& knots, double parameter, StressPart part) {
  const std::vector<double>& all = rule.points;
  if (all.size() < 2) return;
  const Index span = first_bspline(knots.knots(), knots.degree(), parameter) + knots.degree();
  const double reach = knots.knots()[span + 1] - knots.knots()[span];
  first = std::upper_bound(all.begin(), all.end(), parameter - reach) - all.begin();
  const Index end = std::lower_bound(all.begin(), all.end(), parameter + reach) - all.begin();
  if (part == StressPart::shear || end - first < 3) {
    first = std::upper_bound(all.begin() + 1, all.end() - 1, parameter) - all.begin() - 1;
    const double share = (parameter - all[first]) / (all[first + 1] - all[first]);
    weights = {1 - share, share};
    return;
  }
  weights.clear();
  double moments[3] = {};
  for (Index q = first; q < end; ++q) {
    const double x = (all[q] - parameter) / reach;
    weights.push_back(rule.weights[q] * (1 - std::abs(x)));
    for (int k = 0; k < 3; ++k) moments[k] += weights.back() * std::pow(x, k);
  }
  for (Index q = first; q < end; ++q) {
    weights[q - first] *= (moments[2] - moments[1] * (all[q] - parameter) / reach) /
                          (moments[0] * moments[2] - moments[1] * moments[1]);
  }
}

}  // namespace dualdyn
