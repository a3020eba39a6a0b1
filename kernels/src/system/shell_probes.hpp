#pragma once

#include <memory>

#include "forces/force.hpp"
#include "system/system.hpp"

namespace dualdyn {

/// What make_stress_reader gives for a shell.
std::unique_ptr<Force> make_shell_probes(const std::vector<Probe>& probes, const System& system);

}  // namespace dualdyn
