#pragma once

#include "commands/command.hpp"
#include "figures/findings.hpp"

namespace dualdyn {

/// The tables and figures of a sweep's runs: throughput, scaling and the roofline.
Findings sweep_findings(const Report& runs, const Report& machine);

}  // namespace dualdyn
