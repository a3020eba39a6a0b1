#include "system/model_forces.hpp"

#include <algorithm>
#include <memory>

#include "forces/dashpots.hpp"
#include "forces/internal_force.hpp"

namespace dualdyn {

ForceList response_forces(const Model& model, System& system) {
  ForceList forces(model.damping);
  if (const double beta = model.damping.stiffness; beta > 0.0) {
    forces.append(make_damped_internal_force(system.algebra(), system.stiffness(), beta));
  } else {
    forces.append(std::make_shared<InternalForce>(system.stiffness()));
  }
  if (!model.absorbing_sides.empty()) {
    forces.append(
        std::make_shared<Dashpots>(system.executor(), system.domain(), model.absorbing_sides));
  }
  return forces;
}

Loads loads_of(const Model& model, const System& system) {
  return integrate_loads(model, system.domain(), system.algebra().executor(),
                         model.ground_motions.empty() ? Field() : system.mass_shares());
}

void add_loads(const Model& model, const System& system, ForceList& forces) {
  if (!model.loads.empty() || !model.ground_motions.empty())
    forces.prepend(std::make_shared<Loads>(loads_of(model, system)));
}

ForceNeeds force_needs(const Model& model) {
  const bool viscous = model.damping.stiffness > 0.0;
  return {body_load_count(model) + (viscous ? 3 : 0), viscous || !model.absorbing_sides.empty()};
}

double body_load_count(const Model& model) {
  const auto is_body = [](const Load& load) { return load.kind == LoadKind::body; };
  return static_cast<double>(std::count_if(model.loads.begin(), model.loads.end(), is_body));
}

}  // namespace dualdyn
