#pragma once

#include "case/case_file.hpp"

namespace dualdyn {

/// Reads the supports, loads, ground motions and probes, once the geometry and material are known.
void read_conditions(const Section& root, Case& into);

}  // namespace dualdyn
