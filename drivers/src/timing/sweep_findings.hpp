#pragma once

#include "output/findings.hpp"
#include "output/report.hpp"

namespace dualdyn {

/// The tables and figures of a sweep's runs: throughput, scaling and the roofline.
Findings sweep_findings(const Report& runs, const Report& machine);

/// The runs that an earlier sweep also has, with the rates of both. `earlier` is its summary.
Report compare_sweeps(const Report& runs, const Report& machine, const Report& earlier);

/// Rows that all have the same keys.
void add_table_of(const std::string& name, const Report& rows, Findings& findings);

}  // namespace dualdyn
