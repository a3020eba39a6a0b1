#include "stepping/modified_equation.hpp"

#include <cmath>
#include <utility>

#include <dualdyn/error.hpp>

#include "forces/internal_force.hpp"
#include "stepping/central_differences.hpp"
#include "system/model_forces.hpp"

namespace dualdyn {
namespace {

/// K - Δt² K P K / 12
class ModifiedStiffness final : public Operator {
 public:
  ModifiedStiffness(System& system, double step)
      : algebra_(system.algebra()),
        stiffness_(system.stiffness()),
        inverse_mass_(system.inverse_mass()),
        factor_(-step * step / 12),
        force_(algebra_.allocate("dualdyn::cdm4_force")),
        shifted_(algebra_.allocate("dualdyn::cdm4_shifted")) {}

  void add(double scale, const Field& in, const Field& out, const Readings& readings) override {
    algebra_.set_zero(force_);
    stiffness_.add(1.0, in, force_, {});
    algebra_.copy(in, shifted_);
    inverse_mass_.add(factor_, force_, shifted_, nullptr);
    stiffness_.add(scale, shifted_, out, {});
    if (readings.energy != nullptr) algebra_.add_dot(force_, shifted_, readings.energy);
  }

 private:
  const FieldAlgebra& algebra_;
  Operator& stiffness_;
  InverseMass& inverse_mass_;
  double factor_;
  Field force_;
  Field shifted_;
};

/// Returns f + Δt² (f̈ - K P f) / 12, and adds Δt² ḟ(0) / 6 to the initial momentum.
std::shared_ptr<Loads> modified_loads(const Loads& loads, System& system, double step,
                                      const Field& momentum) {
  const FieldAlgebra& algebra = system.algebra();
  const Field acceleration = algebra.allocate("dualdyn::load_acceleration");
  std::vector<Loads::Term> terms = loads.terms();
  for (std::size_t term = terms.size(); term-- > 0;) {
    const Field force = algebra.allocate("dualdyn::load");
    terms[term].force.add(system.executor(), 1.0, force);
    const TimeFactor g = terms[term].factor;
    if (g.varies()) algebra.combine(terms[term].factor.raise_order(step), force, 1.0, momentum);
    system.inverse_mass().apply(force, acceleration);
    algebra.set_zero(force);
    system.stiffness().add(-step * step / 12, acceleration, force, {});
    terms.push_back({g, FieldTerm::compressed(force)});
  }
  return std::make_shared<Loads>(system.executor(), std::move(terms));
}

/// The first step needs the third derivative as well, which goes into the initial momentum.
std::unique_ptr<Integrator> make_modified_equation(Start start) {
  System& system = start.system;
  const auto add_third_derivative = [&system](double step, const Field& velocity,
                                              const Field& momentum) {
    system.stiffness().add(-step * step / 6, velocity, momentum, {});
  };
  {
    const Field velocity = system.algebra().allocate("dualdyn::initial_velocity");
    system.inverse_mass().apply(start.momentum, velocity);
    add_third_derivative(start.step, velocity, start.momentum);
  }
  if (const Loads* loads = start.forces.find<Loads>()) {
    std::shared_ptr<Loads> modified = modified_loads(*loads, system, start.step, start.momentum);
    start.forces.remove(loads);
    start.forces.prepend(std::move(modified));
  }
  start.forces.find<InternalForce>()->replace_stiffness(
      std::make_unique<ModifiedStiffness>(system, start.step));
  return make_central_differences(std::move(start), {add_third_derivative});
}

void check_modified_equation(const Model& model) {
  require_plain_linear_model(model);
  if (model.damping.mass != 0.0)
    throw InputError("time.integrator", "cdm4 is for undamped models; use rk4 or cdm");
  for (const Load& load : model.loads) {
    if (load.moves())
      throw InputError("time.integrator", "cdm4 has no moving loads; use cdm, cdm4-mass or rk4");
  }
}

}  // namespace

IntegratorType modified_equation_type() {
  const auto critical_step = [](const RestState& rest, ForceList&) {
    return std::sqrt(12.0) / rest.omega_max();
  };
  // Each load on the whole body has a second term, with K P F.
  const auto field_count = [](const Model& model) {
    return 7 + body_load_count(model) + static_cast<double>(model.ground_motions.size());
  };
  return {"cdm4",      check_modified_equation, critical_step,
          field_count, make_modified_equation,  true};
}

}  // namespace dualdyn
