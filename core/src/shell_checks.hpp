#pragma once

#include <dualdyn/model.hpp>

namespace dualdyn {

/// Throws InputError for a surface in 3D without a thickness, and for what cannot go with a shell.
/// The model must have a patch and a material.
void check_shell(const Model& model);

}  // namespace dualdyn
