#pragma once

#include <string>

#include "output/report.hpp"

namespace dualdyn {

/// What a person reads of the report of a job: the answer first, and then how it was found.
std::string short_summary(const Report& report);

}  // namespace dualdyn
