#pragma once

#include <string>
#include <vector>

#include "run/run.hpp"

namespace dualdyn {

/// Whether nothing sets the body in motion.
bool is_at_rest(const Model& model);

/// What a run that has ended must be warned of. All ranks must call it.
std::vector<std::string> warnings_after(const Model& model, Stepper& stepper, const Run& run);

}  // namespace dualdyn
