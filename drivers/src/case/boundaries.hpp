#pragma once

#include "case/case_file.hpp"

namespace dualdyn {

/// Reads every [[boundary]], once the geometry and the material are known.
void read_boundaries(const Section& root, Case& into);

}  // namespace dualdyn
