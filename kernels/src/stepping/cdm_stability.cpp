#include "stepping/cdm_stability.hpp"

#include <algorithm>
#include <cmath>

#include <dualdyn/error.hpp>

#include "algebra/lanczos.hpp"

namespace dualdyn {
namespace {

/// The factor of K in the condition for stability, and the step that gives a factor.
double stiffness_factor(double step, double beta) {
  return step * (step / 4 + beta / 2);
}
double step_with_factor(double factor, double beta) {
  return 4 * factor / (beta + std::sqrt(beta * beta + 4 * factor));
}

/// K + gain · C, or C alone without a stiffness.
struct StiffnessAndDamping final : Operator {
  StiffnessAndDamping(Operator* stiffness, ForceList& forces, double gain)
      : stiffness(stiffness), forces(forces), gain(gain) {}

  void add(double scale, const Field& in, const Field& out, const Readings& readings) override {
    if (stiffness != nullptr) stiffness->add(scale, in, out, readings);
    forces.add_tangent(scale, gain, in, out, readings.energy);
  }

  Operator* stiffness;
  ForceList& forces;
  double gain;
};

}  // namespace

double largest_damped_eigenvalue(const RestState& rest, ForceList& forces,
                                 InverseMass& inverse_mass, double of_stiffness,
                                 double of_damping) {
  const FieldAlgebra& algebra = rest.system().algebra();
  if (of_stiffness == 0.0) {
    StiffnessAndDamping matrix(nullptr, forces, 1.0);
    return of_damping * largest_eigenvalue(algebra, matrix, inverse_mass, 3e-3);
  }
  StiffnessAndDamping matrix(&rest.stiffness(), forces, of_damping / of_stiffness);
  return of_stiffness * largest_eigenvalue(algebra, matrix, inverse_mass, 1e-5);
}

double cdm_critical_step(const RestState& rest, ForceList& forces) {
  const double beta = forces.damping().stiffness + forces.traits().viscous_time;
  const double ratio = beta * rest.omega_max() / 2;
  const double stiffening = forces.traits().stiffening;
  const double without =
      2 / rest.omega_max() / (ratio + std::hypot(1.0, ratio)) / std::sqrt(stiffening);
  if (!forces.traits().limits_step) return without;
  InverseMass& inverse_mass = rest.system().inverse_mass();
  if (!inverse_mass.symmetric())
    throw InputError("scheme.mass", "absorbing sides need a symmetric mass; use \"dual\"");
  const auto largest = [&](double step) {
    return largest_damped_eigenvalue(rest, forces, inverse_mass,
                                     stiffening * stiffness_factor(step, beta), step / 2);
  };
  // That eigenvalue grows with a power of the step between 1 and 2, which secants find.
  double step = without;
  double value = largest(step);
  double power = 1.5;
  for (int round = 0; round < 8 && std::abs(value - 1) > 1e-3; ++round) {
    const double next_step = step * std::pow(value, -1 / power);
    const double next_value = largest(next_step);
    power = std::clamp(std::log(next_value / value) / std::log(next_step / step), 1.0, 2.0);
    step = next_step;
    value = next_value;
  }
  return std::min(without, step / std::max(value, std::sqrt(value)));
}

double stiffened_step(double step, double beta, double stiffening) {
  return stiffening > 1.0 ? step_with_factor(stiffness_factor(step, beta) / stiffening, beta)
                          : step;
}

}  // namespace dualdyn
