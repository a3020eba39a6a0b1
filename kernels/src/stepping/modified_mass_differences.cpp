#include "stepping/modified_mass_differences.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include <dualdyn/error.hpp>

#include "algebra/lanczos.hpp"
#include "kernel_choice.hpp"
#include "stepping/central_differences.hpp"
#include "system/model_forces.hpp"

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

/// With y = (ω Δt)² and δ an eigenvalue of P C, a step is stable while 0 <= y (1 - δ - y / 12)
/// <= 4.
double modified_mass_limit(const RestState& rest, ForceList& /*forces*/) {
  System& system = rest.system();
  const double square = rest.omega_max() * rest.omega_max();
  if (system.curved_mass() == nullptr) return std::sqrt(12 / square);
  const auto [least, largest] = system.curved_mass()->range();

  // The left side holds while f(τ) <= 1, for f the largest eigenvalue of P (τ K + C) and τ = Δt²
  // / 12. f is at most τ ω² + δ. Where that bound would cost much, or f is cheap, f itself is
  // found. It is convex, so it lies below its chord to f(0) = δ, and its slope is at most ω².
  double y = 12 * (1 - largest);
  if (largest > 0.1 || system.algebra().whole_size() < 30'000) {
    ModificationOperator matrix(system.algebra(), system.mass_modification(1 / square));
    const double f =
        largest_eigenvalue(system.algebra(), matrix, system.uncorrected_mass(), 1e-5, false, least);
    y = std::max(y, 12 * (f > 1 ? (1 - largest) / (f - largest) : 2 - f));
  }
  // The right side holds for all y unless δ < 1 - √(4 / 3). Else y must stay below its first root.
  const double c = 1 - least;
  if (c * c > 4.0 / 3) y = std::min(y, 6 * (c - std::sqrt(c * c - 4.0 / 3)));
  return std::sqrt(y / square);
}

std::unique_ptr<Integrator> make_modified_mass_differences(Start start) {
  System& system = start.system;
  const FieldAlgebra& algebra = system.algebra();
  const double step = start.step;
  // The first step needs the third derivative, which goes into the initial momentum.
  if (algebra.dot(start.momentum, start.momentum) != 0.0) {
    const Field velocity = algebra.allocate("dualdyn::initial_velocity");
    system.uncorrected_mass().apply(start.momentum, velocity);
    system.stiffness().add(-step * step / 12, velocity, start.momentum, {});
  }
  if (const Loads* loads = start.forces.find<Loads>()) {
    std::vector<Loads::Term> terms = loads->terms();
    for (Loads::Term& term : terms) {
      if (term.factor.varies())
        term.force.add(system.executor(), term.factor.raise_order(step), start.momentum);
    }
    start.forces.remove(loads);
    start.forces.prepend(std::make_shared<Loads>(system.executor(), std::move(terms)));
  }
  auto mass = std::make_unique<ModifiedMass>(algebra, system.uncorrected_mass(),
                                             system.mass_modification(step * step / 12));
  const auto change_step = [own = mass.get()](double next) { own->set_tau(next * next / 12); };
  return make_central_differences(std::move(start), {12, std::move(mass), change_step});
}

void check_modified_mass(const Model& model) {
  require_plain_linear_model(model);
  if (model.scheme.mass == Mass::dual_row_sum)
    throw InputError("time.integrator",
                     "cdm4-mass needs a symmetric mass, which dual-row-sum is not; use cdm4");
}

}  // namespace

IntegratorType modified_mass_type() {
  // The state, its spare copy, and the two fields of the modified mass. A corrected mass has
  // counted those.
  const auto field_count = [](const Model& model) {
    return has_curved_correction(model) ? 4.0 : 6.0;
  };
  IntegratorType type{"cdm4-mass", check_modified_mass, modified_mass_limit, field_count,
                      make_modified_mass_differences};
  type.corrects_mass = true;
  return type;
}

}  // namespace dualdyn
