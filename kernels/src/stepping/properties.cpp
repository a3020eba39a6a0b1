#include "stepping/properties.hpp"

#include "stepping/integrator.hpp"
#include "system/model_forces.hpp"

namespace dualdyn {

Properties find_properties(System& system, ForceList& forces, TimeScheme integrator) {
  Properties properties = system.basic_properties();
  const IntegratorType type = integrator_type(integrator);
  const RestState rest(system,
                       type.corrects_mass ? system.uncorrected_mass() : system.inverse_mass());
  const Phase phase("dualdyn::critical_step");
  properties.omega_max = rest.omega_max();
  properties.critical_step = type.critical_step(rest, forces);
  return properties;
}

Properties find_properties(const Model& model, System& system, TimeScheme integrator) {
  ForceList forces = response_forces(model, system);
  return find_properties(system, forces, integrator);
}

Properties find_properties(const Model& model, TimeScheme integrator) {
  System system(model);
  return find_properties(model, system, integrator);
}

}  // namespace dualdyn
