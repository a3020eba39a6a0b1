#pragma once

#include <memory>

#include "forces/force.hpp"
#include "system/system.hpp"

namespace dualdyn {

/// Pushes nothing, and gives each Sample the stresses of a shell at the probes. It must come before
/// the internal force, which advances the history. The system must outlive it.
std::unique_ptr<Force> make_shell_probes(const Model& model, const System& system);

/// The same for one displacement, on all ranks together.
Sample shell_stresses_at_probes(const Model& model, const System& system,
                                const Field& displacement);

}  // namespace dualdyn
