#pragma once

#include "case/case_file.hpp"

namespace dualdyn {

/// Follows the geometry. Warns of coefficients that jump inside a patch.
void read_materials(const Section& root, Case& into);

}  // namespace dualdyn
