#include "textbook_plasticity.hpp"

#include <cmath>

namespace dualdyn {
namespace {

Matrix3 times_transpose(const Matrix3& a, const Matrix3& b) {
  Matrix3 result{};
  for (int k = 0; k < 9; ++k) result[k / 3][k % 3] = dot(a[k / 3], b[k % 3]);
  return result;
}

/// factor · a + shift · I
Matrix3 scaled_and_shifted(Matrix3 a, double factor, double shift) {
  for (int k = 0; k < 9; ++k) a[k / 3][k % 3] = factor * a[k / 3][k % 3] + (k % 4 == 0 ? shift : 0);
  return a;
}

double determinant_of(const Matrix3& a) {
  return dot(a[0], cross(a[1], a[2]));
}

Matrix3 inverse_of(const Matrix3& a) {
  const Matrix3 cofactor{cross(a[1], a[2]), cross(a[2], a[0]), cross(a[0], a[1])};
  return times_transpose(scaled_and_shifted({}, 0.0, 1 / determinant_of(a)), cofactor);
}

/// Calls visit(entry, variable) for the entries of the plastic metric that are stored.
template <class Visit>
void for_each_stored(int dimension, const Visit& visit) {
  int variable = PlasticVariables::metric;
  for (int i = 0; i < 3; ++i) {
    for (int j = i < dimension ? 0 : i; j <= i; ++j) visit(i, j, variable++);
  }
}

/// Returns the equivalent stress after the plastic flow, which lowers it by `modulus` times its
/// strain. Johnson and Cook's hardening and heat are those of the step before, if there is
/// a step.
double flow_by_bisection(const MaterialField& material, double yield_stress, double trial,
                         double modulus, double step, double* variables) {
  using Variables = PlasticVariables;
  const double before = variables[Variables::strength];
  if (trial <= before) return trial;
  const auto& johnson_cook = material.given().plasticity.johnson_cook;
  const bool has_rate = johnson_cook && step < HUGE_VAL;
  const auto flow_stress = [&](double flow) {
    if (!has_rate) {
      const double work = flow * (before + trial - modulus * flow) / 2;
      return static_strength(material, yield_stress, variables[Variables::strain] + flow,
                             variables[Variables::work] + work);
    }
    const double rate = flow / step / johnson_cook->reference_rate;
    return before * (1 + johnson_cook->c * std::log(std::max(1.0, rate)));
  };
  double flow = 0.0;
  double width = trial / modulus;
  for (int halving = 0; halving < 60; ++halving) {
    width /= 2;
    if (trial - modulus * (flow + width) > flow_stress(flow + width)) flow += width;
  }
  const double stress = trial - modulus * flow;
  variables[Variables::strain] += flow;
  variables[Variables::work] += flow * (has_rate ? stress : (before + stress) / 2);
  variables[Variables::strength] = static_strength(
      material, yield_stress, variables[Variables::strain], variables[Variables::work]);
  return stress;
}

InelasticResponse plastic_bar_response(const MaterialField& material, double yield_stress,
                                       double stretch, double step, double* variables) {
  const double young = material.given().young({});
  const double trial = young * (std::log(stretch) - variables[PlasticVariables::metric]);
  const double stress = std::copysign(
      flow_by_bisection(material, yield_stress, std::abs(trial), young, step, variables), trial);
  variables[PlasticVariables::metric] += (trial - stress) / young;
  return {{{{{stress / stretch}}}, stress * stress / (2 * young), stretch},
          variables[PlasticVariables::work]};
}

}  // namespace

InelasticResponse plastic_response(const MaterialField& material, double yield_stress,
                                   const Matrix3& gradient, double step, double* variables) {
  const int dimension = material.components();
  const Matrix3 f = scaled_and_shifted(gradient, 1.0, 1.0);
  if (dimension == 1) return plastic_bar_response(material, yield_stress, f[0][0], step, variables);
  const Moduli moduli = material.moduli({});
  Matrix3 metric{};
  for_each_stored(dimension, [&](int i, int j, int variable) {
    metric[i][j] = metric[j][i] = variables[variable] + (i == j ? 1.0 : 0.0);
  });
  const Matrix3 left = times_transpose(f, times_transpose(f, metric));
  const double mean = (left[0][0] + left[1][1] + left[2][2]) / 3;
  const Matrix3 strain = scaled_and_shifted(left, 1 / mean, -1.0);
  const double squares =
      dot(strain[0], strain[0]) + dot(strain[1], strain[1]) + dot(strain[2], strain[2]);
  const double trial = moduli.shear * std::sqrt(1.5 * squares);
  double kept = 1.0;
  if (const double strength = variables[PlasticVariables::strength]; trial > strength) {
    const double middle = (1 + strength / trial) / 2;
    const double softness =
        1 - 3 * middle * determinant_of(strain) / squares + middle * middle * squares / 2;
    kept = flow_by_bisection(material, yield_stress, trial, 3 * moduli.shear / softness, step,
                             variables) /
           trial;
  }
  const Matrix3 shape = scaled_and_shifted(strain, kept, 1.0);
  const Matrix3 inverse = inverse_of(f);
  metric = times_transpose(inverse, times_transpose(inverse, shape));
  if (kept < 1.0) {
    for_each_stored(dimension, [&](int i, int j, int variable) {
      variables[variable] = mean * metric[i][j] - (i == j ? 1.0 : 0.0);
    });
  }
  const double volume = determinant_of(f);
  const double bulk = material.kept_bulk_modulus();
  const Matrix3 kirchhoff =
      scaled_and_shifted(strain, kept * moduli.shear, bulk * (volume - 1 / volume) / 2);
  const double energy =
      (bulk * (volume + 1 / volume - 2) - moduli.shear * std::log(determinant_of(shape))) / 2;
  return {{times_transpose(kirchhoff, inverse), energy, volume}, variables[PlasticVariables::work]};
}

InelasticResponse pressure_response(const PressureConstants& constants,
                                    const BulkViscosity& viscosity, const Matrix3& gradient,
                                    double squeeze, double step, double* variables) {
  using Variables = PressureVariables;
  const Matrix3 f = scaled_and_shifted(gradient, 1.0, 1.0);
  const double log_volume = std::log(determinant_of(f));
  const double change = log_volume - variables[Variables::log_volume];
  const double mach = change / step * constants.crossing_time / std::sqrt(std::max(1.0, squeeze));
  const double viscous =
      viscosity.linear * mach - std::pow(viscosity.quadratic * std::min(mach, 0.0), 2);
  if (viscosity.linear + viscosity.quadratic > 0.0) {
    variables[Variables::dissipated] +=
        change * (viscous + variables[Variables::viscous_stress]) / 2;
    variables[Variables::viscous_stress] = viscous;
    variables[Variables::log_volume] = log_volume;
  }
  if (step < HUGE_VAL) {
    double& lasting = variables[Variables::lasting_pressure];
    lasting += step / (step + Variables::crossings * constants.crossing_time) *
               (constants.modulus / constants.p_wave_modulus * log_volume - lasting);
    variables[Variables::highest_pressure] =
        std::max(variables[Variables::highest_pressure], std::abs(lasting));
  }
  const double kirchhoff = constants.modulus * log_volume + constants.p_wave_modulus * viscous;
  return {{times_transpose(scaled_and_shifted({}, 0.0, kirchhoff), inverse_of(f)),
           constants.modulus * log_volume * log_volume / 2, determinant_of(f)},
          constants.p_wave_modulus * variables[Variables::dissipated]};
}

}  // namespace dualdyn
