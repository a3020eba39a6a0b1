#include "stepping/modified_mass_differences.hpp"

#include <utility>
#include <vector>

#include <dualdyn/error.hpp>

#include "forces/dashpots.hpp"
#include "kernel_choice.hpp"
#include "stepping/central_differences.hpp"
#include "stepping/modified_mass_stability.hpp"
#include "system/model_forces.hpp"

namespace dualdyn {
namespace {

/// The inverse of the mass M + τ K + Δt C / 2, for one length of the step at a time. The last term
/// raises dashpots from order 1 to 2, and is there only with exact duals.
class StepMass final : public InverseMass {
 public:
  StepMass(System& system, ForceList& forces, double step)
      : system_(system),
        forces_(forces),
        dashpots_(forces.find<Dashpots>()),
        modified_(system.algebra(), system.uncorrected_mass(), system.mass_modification(0.0)) {
    set_step(step);
  }

  void set_step(double step) {
    if (std::exchange(step_, step) == step) return;
    if (dashpots_ != nullptr)
      with_dashpots_ = system_.make_mass_with_dashpots(dashpots_->sides(), step / 2);
    modified_.reset(plain(), modification_time(forces_, step));
  }

  /// Before the modification.
  InverseMass& plain() { return with_dashpots_ ? *with_dashpots_ : system_.uncorrected_mass(); }

  /// out += ((τ + extra) K + Δt C / 2) in
  void add_excess(double extra, const Field& in, const Field& out) {
    system_.stiffness().add(modification_time(forces_, step_) + extra, in, out, {});
    if (with_dashpots_) dashpots_->add_tangent(1.0, step_ / 2, in, out, nullptr);
  }

  void apply(const Field& momentum, const Field& velocity) override {
    modified_.apply(momentum, velocity);
  }
  void add(double step, const Field& momentum, const Field& displacement,
           const VelocityProducts* products) override {
    modified_.add(step, momentum, displacement, products);
  }
  Cost cost() const override { return modified_.cost(); }

 private:
  System& system_;
  const ForceList& forces_;
  Dashpots* dashpots_;
  double step_ = 0.0;
  std::unique_ptr<InverseMass> with_dashpots_;
  ModifiedMass modified_;
};

void raise_order_of_loads(Start& start) {
  const Loads* loads = start.forces.find<Loads>();
  if (loads == nullptr) return;
  const Executor& executor = start.system.executor();
  std::vector<Loads::Term> terms = loads->terms();
  for (Loads::Term& term : terms) {
    if (term.factor.varies())
      term.force.add(executor, term.factor.raise_order(start.step), start.momentum);
  }
  start.forces.remove(loads);
  start.forces.prepend(std::make_shared<Loads>(executor, std::move(terms)));
}

std::unique_ptr<Integrator> make_modified_mass_differences(Start start) {
  System& system = start.system;
  const FieldAlgebra& algebra = system.algebra();
  auto mass = std::make_unique<StepMass>(system, start.forces, start.step);
  StepMass* own = mass.get();
  // The momentum is that of the step's mass, and the first step needs the third derivative too.
  const auto set_going = [own](double step, const Field& velocity, const Field& momentum) {
    own->add_excess(-step * step / 6, velocity, momentum);
  };
  PrescribedMotions& motions = start.motions;
  if (motions.size() > 0 || algebra.dot(start.momentum, start.momentum) != 0.0) {
    const Field velocity = algebra.allocate("dualdyn::initial_velocity");
    system.uncorrected_mass().apply(start.momentum, velocity);
    for (Index term = 0; term < motions.size(); ++term)
      motions.lift(term).add(system.executor(), motions.factor(term).starting_rate(start.step),
                             velocity);
    set_going(start.step, velocity, start.momentum);
  }
  motions.add_to_mass(
      algebra, [&](const Field& in, const Field& out) { own->add_excess(0.0, in, out); },
      own->plain());
  raise_order_of_loads(start);
  const auto change_step = [own](double step) { own->set_step(step); };
  return make_central_differences(std::move(start), {set_going, std::move(mass), change_step});
}

void check_modified_mass(const Model& model) {
  require_linear_model(model);
  if (model.scheme.mass == Mass::dual_row_sum)
    throw InputError("time.integrator",
                     "cdm4-mass needs a symmetric mass, which dual-row-sum is not; use cdm4");
}

}  // namespace

IntegratorType modified_mass_type() {
  // The state, its spare copy, and the two fields of the modified mass. A corrected mass has
  // counted those.
  const auto field_count = [](const Model& model) {
    return (has_curved_correction(model) ? 4.0 : 6.0) + (force_needs(model).velocity ? 2 : 0);
  };
  IntegratorType type{"cdm4-mass", check_modified_mass, modified_mass_limit, field_count,
                      make_modified_mass_differences};
  type.corrects_mass = true;
  return type;
}

}  // namespace dualdyn
