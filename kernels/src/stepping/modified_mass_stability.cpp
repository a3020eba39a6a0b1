#include "stepping/modified_mass_stability.hpp"

#include <algorithm>
#include <cmath>

#include <dualdyn/error.hpp>

#include "algebra/lanczos.hpp"
#include "forces/dashpots.hpp"
#include "stepping/cdm_stability.hpp"

// A step is stable under two conditions. The modified inverse mass must be positive definite. And
// its product with (Δt² / 4 + β Δt / 2) K + Δt D / 2, for the damping D of dashpots and layers,
// must have no eigenvalue above 1. Below, δ is an eigenvalue of P C.

namespace dualdyn {
namespace {

struct ModificationOperator final : Operator {
  ModificationOperator(const FieldAlgebra& algebra, const MassModification& modification)
      : algebra(algebra),
        modification(modification),
        product(algebra.allocate("dualdyn::modification")) {}

  void add(double scale, const Field& in, const Field& out, const Readings& readings) override {
    algebra.set_zero(product);
    modification.add(1.0, in, product);
    algebra.combine(scale, product, 1.0, out);
    algebra.add_dot(in, product, readings.energy);
  }

  const FieldAlgebra& algebra;
  MassModification modification;
  Field product;
};

/// The largest τ that meets the first condition.
double largest_tau(const RestState& rest) {
  System& system = rest.system();
  const double square = rest.omega_max() * rest.omega_max();
  if (system.curved_mass() == nullptr) return 1 / square;
  const auto [least, largest] = system.curved_mass()->range();
  // It holds while f(τ) <= 1, for f the largest eigenvalue of P (τ K + C). f is at most τ ω² + δ.
  // Where that bound would cost much, or f is cheap, f itself is found. It is convex, so it lies
  // below its chord to f(0) = δ, and its slope is at most ω².
  if (largest <= 0.1 && system.algebra().whole_size() >= 30'000) return (1 - largest) / square;
  ModificationOperator matrix(system.algebra(), system.mass_modification(1 / square));
  const double f =
      largest_eigenvalue(system.algebra(), matrix, system.uncorrected_mass(), 1e-5, false, least);
  return std::max(1 - largest, f > 1 ? (1 - largest) / (f - largest) : 2 - f) / square;
}

/// Shortens a step until it meets the second condition, for a D of at most `rate` times the mass.
/// The condition is then (1 - δ - τ ω²) (a ω² + rate · Δt / 2) <= 1 for every frequency ω.
double with_explicit_damping(const RestState& rest, const ForceList& forces, double least_delta,
                             double rate, double step) {
  const auto is_stable = [&](double tried) {
    const double tau = modification_time(forces, tried);
    const double a = tau + forces.traits().stiffening * tried * tried / 6;
    const double drag = rate * tried / 2;
    const double worst = std::clamp(((1 - least_delta) / tau - drag / a) / 2, 0.0,
                                    rest.omega_max() * rest.omega_max());
    return (1 - least_delta - tau * worst) * (a * worst + drag) <= 1;
  };
  if (is_stable(step)) return step;
  double stable = 0.0;
  for (int halving = 0; halving < 60; ++halving) {
    const double middle = (stable + step) / 2;
    (is_stable(middle) ? stable : step) = middle;
  }
  return stable;
}

/// The same with dashpots, which are far too strong for that bound. The modified mass is at least
/// P⁻¹ + τ K + C, so it is enough that P (Δt² K / 6 + Δt D / 2) stays below 1 + δ. That holds at
/// all shorter steps too.
double with_dashpots(const RestState& rest, ForceList& forces, double least_delta, double step) {
  System& system = rest.system();
  const double room = std::max(1 + least_delta, 0.1);
  const double stiffening = forces.traits().stiffening;
  step = std::min(step, 0.98 * std::sqrt(6 * room / stiffening) / rest.omega_max());
  for (int round = 0; round < 100; ++round) {
    const auto implicit =
        system.make_mass_with_dashpots(forces.find<Dashpots>()->sides(), step / 2);
    const double largest =
        largest_damped_eigenvalue(rest, forces, implicit ? *implicit : system.uncorrected_mass(),
                                  stiffening * step * step / 6, step / 2);
    if (largest <= room) return step;
    step *= std::min(0.85, 0.98 * room / largest);
  }
  throw NumericalError(
      "no stable step was found for the absorbing sides; use integrator = \"cdm\"");
}

}  // namespace

double modified_mass_limit(const RestState& rest, ForceList& forces) {
  System& system = rest.system();
  const double tau = largest_tau(rest);
  const double half_beta = forces.damping().stiffness / 2;
  const double step =
      2 * tau /
      (half_beta + std::sqrt(half_beta * half_beta + forces.traits().stiffening * tau / 3));
  const double least_delta =
      system.curved_mass() != nullptr ? system.curved_mass()->range().least : 0.0;
  if (forces.find<Dashpots>() != nullptr) return with_dashpots(rest, forces, least_delta, step);
  // Lanczos' method comes from below.
  const double rate =
      forces.traits().limits_step
          ? largest_damped_eigenvalue(rest, forces, system.uncorrected_mass(), 0.0, 1.01)
          : 0.0;
  return with_explicit_damping(rest, forces, least_delta, rate, step);
}

}  // namespace dualdyn
