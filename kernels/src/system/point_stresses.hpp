#pragma once

#include <cmath>
#include <memory>
#include <vector>

#include "forces/force.hpp"
#include "system/system.hpp"

namespace dualdyn {

/// A Force that pushes nothing, and gives each Sample the stresses of a solid or a shell at the
/// probes. It must come before the internal force, which advances the history that it reads. The
/// system must outlive it, and have made its stiffness if a material has history.
std::unique_ptr<Force> make_stress_reader(const std::vector<Probe>& probes, const System& system);

/// The same for one displacement, on all ranks together. `step` is the one that led to it.
Sample stresses_at(const std::vector<Probe>& probes, const System& system,
                   const Field& displacement, double step = HUGE_VAL);

}  // namespace dualdyn
