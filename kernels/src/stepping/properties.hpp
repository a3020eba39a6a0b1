#pragma once

#include <dualdyn/properties.hpp>

#include "forces/force_list.hpp"
#include "system/system.hpp"

namespace dualdyn {

/// The system's properties, with its highest frequency and the integrator's critical step under
/// these forces. Each call finds them anew.
Properties find_properties(System& system, ForceList& forces, TimeScheme integrator);

/// The same under the model's own forces.
Properties find_properties(const Model& model, System& system,
                           TimeScheme integrator = TimeScheme::cdm);

/// The same for a model that is not needed further.
Properties find_properties(const Model& model, TimeScheme integrator = TimeScheme::cdm);

}  // namespace dualdyn
