#include "stepping/properties.hpp"

#include <utility>

#include "step_place.hpp"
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
  StepPlace place = find_step_place(system.domain());
  properties.step_patch = place.patch;
  properties.step_position = place.position;
  if (!place.warning.empty()) properties.warnings.push_back(std::move(place.warning));
  // With the least displacement that a tile leaves unscaled, the forces would underflow.
  const double stiffness = properties.omega_max * properties.omega_max * properties.mass /
                           static_cast<double>(properties.dofs);
  if (properties.precision == Precision::single_precision && stiffness < 1e-15)
    properties.warnings.emplace_back(
        "the stiffness is too small for the range of single precision, so forces may be lost; "
        "choose other units, or double precision");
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
