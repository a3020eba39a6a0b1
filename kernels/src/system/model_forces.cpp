#include "system/model_forces.hpp"

#include <algorithm>
#include <memory>
#include <utility>

#include "fields/load_integrals.hpp"
#include "forces/attenuated_force.hpp"
#include "forces/contact_force.hpp"
#include "forces/dashpots.hpp"
#include "forces/follower_pressure.hpp"
#include "forces/internal_force.hpp"
#include "forces/layer_damping.hpp"
#include "relaxation.hpp"
#include "validation.hpp"

namespace dualdyn {

ForceList response_forces(const Model& model, System& system) {
  ForceList forces(model.damping);
  if (has_attenuation(model)) {
    forces.append(make_attenuated_force(
        model, system.domain(), system.algebra(), system.stiffness(),
        [&](const std::vector<Space>& spaces) { return system.make_stiffness(spaces); }));
  } else if (const double beta = model.damping.stiffness; beta > 0.0) {
    forces.append(make_damped_internal_force(system.algebra(), system.stiffness(), beta));
  } else {
    forces.append(std::make_shared<InternalForce>(system.stiffness()));
  }
  if (!model.absorbing_sides.empty()) {
    forces.append(
        std::make_shared<Dashpots>(system.executor(), system.domain(), model.absorbing_sides));
  }
  if (!model.absorbing_layers.empty())
    forces.append(std::make_shared<LayerDamping>(system.executor(), system.domain()));
  if (has_history(model)) {
    double viscosity = 0.0;
    for (const Material& material : model.materials)
      viscosity =
          std::max(viscosity, material.bulk_viscosity ? material.bulk_viscosity->linear : 0);
    forces.append(
        std::make_shared<MaterialHistory>(system.stiffness(), viscosity * system.crossing_time()));
  }
  for (std::size_t i = 0; i < model.contacts.size(); ++i)
    forces.append(make_contact_force(system.executor(), system.domain(), model, i));
  return forces;
}

namespace {

Loads fixed_loads(const Model& model, const System& system, double end) {
  return integrate_loads(model, system.domain(), system.algebra().executor(),
                         model.ground_motions.empty() ? Field() : system.mass_shares(), end);
}

}  // namespace

LoadsAtRest::LoadsAtRest(const Model& model, const System& system)
    : fixed_(fixed_loads(model, system, HUGE_VAL)) {
  for (std::size_t i = 0; i < model.loads.size(); ++i) {
    if (model.loads[i].follows) {
      throw InputError(load_key(model, i) + ".follow",
                       "depends on the displacement, which only the steps of a run allow; it "
                       "cannot go with `static`, `initial.static` or the operators");
    }
    if (model.loads[i].moves())
      moving_.emplace_back(system.algebra().executor(), system.domain(), model, i, HUGE_VAL);
  }
}

void LoadsAtRest::add_at(double time, double scale, const Field& out) const {
  fixed_.add_at(time, scale, out);
  for (const MovingLoad& load : moving_) load.add_at(time, scale, out);
}

void add_loads(const Model& model, const System& system, double end, ForceList& forces) {
  const Executor& executor = system.algebra().executor();
  Loads fixed = fixed_loads(model, system, end);
  if (!fixed.terms().empty()) forces.prepend(std::make_shared<Loads>(std::move(fixed)));
  for (std::size_t i = 0; i < model.loads.size(); ++i) {
    if (model.loads[i].moves())
      forces.append(std::make_shared<MovingLoad>(executor, system.domain(), model, i, end));
    if (model.loads[i].follows)
      forces.append(make_follower_pressure(executor, system.domain(), model, i, end));
  }
}

ForceNeeds force_needs(const Model& model) {
  const bool viscous = model.damping.stiffness > 0.0;
  const auto reports_work = [](const Load& load) { return load.moves() || load.follows; };
  // Attenuation has a field for each solid, and one for each product with a stiffness.
  double arms = 0.0;
  for (const Material& material : model.materials) {
    if (!material.attenuation) continue;
    const bool has_part = has_two_losses({material, model.patches.front().dimension()});
    arms = std::max(arms, estimated_solids(*material.attenuation) + (has_part ? 2 : 1));
  }
  // Layers need an earlier velocity, and a number for each control point.
  const double layers = model.absorbing_layers.empty() ? 0.0 : 1 + 1.0 / component_count(model);
  return {body_load_count(model) + (viscous ? 3 : 0) + arms + layers,
          viscous || arms > 0.0 || layers > 0.0 || !model.absorbing_sides.empty() ||
              std::any_of(model.loads.begin(), model.loads.end(), reports_work)};
}

double body_load_count(const Model& model) {
  return static_cast<double>(std::count_if(model.loads.begin(), model.loads.end(), acts_on_body));
}

}  // namespace dualdyn
