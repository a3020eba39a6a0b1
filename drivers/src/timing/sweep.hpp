#pragma once

#include <string>
#include <vector>

#include "commands/command.hpp"
#include "timing/sweep_options.hpp"

namespace dualdyn {

/// Times every combination of the options on the threads of this process. Returns one object per
/// run; combinations that a kernel cannot do are left out.
Report run_sweep(const SweepOptions& options, const Console& console);

}  // namespace dualdyn
