#pragma once

#include "case/case_file.hpp"

namespace dualdyn {

/// The tables [[contact]]. The geometry and the time must have been read.
void read_contacts(const Section& root, Case& into);

}  // namespace dualdyn
