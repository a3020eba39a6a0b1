#pragma once

#include <memory>

#include "output/findings.hpp"
#include "output/report.hpp"
#include "runtime/communicator.hpp"
#include "timing/sweep_options.hpp"

namespace dualdyn {

/// Strong and weak scaling on groups of the ranks: a row for each run. All ranks must call it, and
/// the leader gets the rows.
Report run_rank_sweep(const SweepOptions& options, const Communicator& ranks,
                      const Console& console);

Findings rank_findings(const Report& runs, const Report& machine);

}  // namespace dualdyn
