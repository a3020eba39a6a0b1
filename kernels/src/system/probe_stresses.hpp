#pragma once

#include <memory>

#include "forces/force.hpp"
#include "system/system.hpp"

namespace dualdyn {

/// What make_stress_reader gives for a solid.
std::unique_ptr<Force> make_probe_stresses(const std::vector<Probe>& probes, const System& system);

}  // namespace dualdyn
