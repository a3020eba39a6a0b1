#include "stepping/critical_step.hpp"

#include <algorithm>
#include <cmath>
#include <complex>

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

/// √8 / omega without damping.
double runge_kutta_limit(double omega, double damping) {
  // The roots of s² + α s + ω² = 0 lie on the real axis down to -α and on the line Re s = -α / 2.
  const auto is_stable = [&](double step) {
    for (int i = 0; i <= 64; ++i) {
      const std::complex<double> root =
          std::sqrt(std::complex<double>(std::pow(damping / 2, 2) - std::pow(omega * i / 64, 2)));
      const std::complex<double> z = step * (-damping / 2 - root);
      if (std::abs(1.0 + z * (1.0 + z / 2.0 * (1.0 + z / 3.0 * (1.0 + z / 4.0)))) > 1 + 1e-14)
        return false;
    }
    return true;
  };
  double low = 0.0;
  double high = 3 / std::max(omega, damping);
  for (int halving = 0; halving < 54; ++halving) {
    const double middle = (low + high) / 2;
    (is_stable(middle) ? low : high) = middle;
  }
  return low;
}

/// K + gain · C
struct StiffnessAndDashpots final : Operator {
  StiffnessAndDashpots(Operator& stiffness, Dashpots& dashpots, double gain)
      : stiffness(stiffness), dashpots(dashpots), gain(gain) {}

  void add(double scale, const Field& in, const Field& out, const Readings& readings) override {
    stiffness.add(scale, in, out, readings);
    dashpots.add(scale, gain, in, out, readings.energy);
  }

  Operator& stiffness;
  Dashpots& dashpots;
  double gain;
};

}  // namespace

double critical_step(TimeScheme scheme, double omega, const Damping& damping) {
  if (scheme == TimeScheme::rk4) return runge_kutta_limit(omega, damping.mass);
  if (scheme == TimeScheme::cdm4) return std::sqrt(12.0) / omega;
  const double ratio = damping.stiffness * omega / 2;
  return 2 / omega / (ratio + std::hypot(1.0, ratio));
}

double critical_step_with_dashpots(const FieldAlgebra& algebra, Operator& stiffness,
                                   Dashpots& dashpots, InverseMass& inverse_mass, double beta,
                                   double without) {
  const auto largest = [&](double step) {
    const double factor = stiffness_factor(step, beta);
    StiffnessAndDashpots matrix(stiffness, dashpots, step / 2 / factor);
    return factor * largest_eigenvalue(algebra, matrix, inverse_mass, 1e-5);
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
