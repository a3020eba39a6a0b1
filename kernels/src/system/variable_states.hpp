#pragma once

#include <optional>
#include <string>

#include "fields/state_visitor.hpp"
#include "system/system.hpp"

namespace dualdyn {

/// Shows a checkpoint the history of the internal force, in an order that depends on neither the
/// kernel nor the ranks.
void visit_internal_variables(const System& system, StateVisitor& visit);

/// Above degree 2 the sparse rule is not exact for the second order of the volume, and a high and
/// lasting pressure can feed on that error. Ripples begin to grow at about twice the limit that
/// this warns of. All ranks must call it.
std::optional<std::string> high_pressure_warning(const System& system);

}  // namespace dualdyn
