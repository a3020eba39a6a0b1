#pragma once

#include <memory>

#include "forces/force.hpp"
#include "system/system.hpp"

namespace dualdyn {

/// A Force that pushes nothing, and fills Sample::stresses. It must come before the internal force,
/// which advances the history that it reads. The system's stiffness must have been made.
std::unique_ptr<Force> make_probe_stresses(const Model& model, const System& system);

}  // namespace dualdyn
