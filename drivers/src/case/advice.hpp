#pragma once

#include "case/case_file.hpp"

namespace dualdyn {

/// Adds the warnings for a valid case that is unlikely to be meant as it stands.
void add_advice(Case& into);

}  // namespace dualdyn
