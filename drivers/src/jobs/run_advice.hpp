#pragma once

#include <string>
#include <vector>

#include "run/run.hpp"

namespace dualdyn {

/// Whether nothing sets the body in motion.
bool is_at_rest(const Model& model);

/// What a run that has ended must be warned of. All ranks must call it.
std::vector<std::string> warnings_after(const Model& model, Stepper& stepper, const Run& run);

/// For patches of a linear material that have turned far. All ranks must call it.
std::optional<std::string> rotation_warning(const System& system, const ConstField& displacement);

}  // namespace dualdyn
