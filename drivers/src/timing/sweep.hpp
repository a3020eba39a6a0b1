#pragma once

#include <string>
#include <vector>

#include "output/report.hpp"
#include "timing/problems.hpp"
#include "timing/sweep_options.hpp"

namespace dualdyn {

/// Times every combination of the options on the threads of this process. Returns one object per
/// run; combinations that a kernel cannot do are left out.
Report run_sweep(const SweepOptions& options, const Console& console);

/// A problem with the kernel, the precision and the preset to time it in.
struct SweepCase {
  TimingProblem problem;
  std::string kernel;
  std::string precision;
  std::string preset;

  Model model() const;
  TimeStepping stepping() const;

  /// Such as "elastic curved p=3 40x40x40", with the other three unless they are the default.
  std::string name() const;
};

/// All combinations, less those that a kernel does not take or that repeat another.
std::vector<SweepCase> sweep_cases(const SweepOptions& options);

}  // namespace dualdyn
