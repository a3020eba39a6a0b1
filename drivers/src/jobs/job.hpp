#pragma once

#include <filesystem>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "case/case_file.hpp"
#include "output/output_folder.hpp"
#include "output/report.hpp"
#include "runtime/communicator.hpp"

namespace dualdyn {

class Solution;

/// A case and what to do with its results, as the command line or a calling program gives them.
struct Job {
  std::filesystem::path file;
  std::optional<std::string> text;  ///< stands for the contents of the file
  std::vector<std::string> overrides;
  GivenInitial initial;
  std::filesystem::path output;  ///< empty for the default
  std::filesystem::path restart;
  bool overwrite = false;
  Index count = 6;  ///< of the modes
  std::shared_ptr<const Communicator> ranks;
};

// Each of these fills the report as it goes, so that a failure leaves what was known by then. All
// ranks call it; only the leader's report and console are shown.
using JobKind = void (*)(const Job& job, const Console& console, Report& report,
                         Solution& solution);
void check_job(const Job& job, const Console& console, Report& report, Solution& solution);
void run_job(const Job& job, const Console& console, Report& report, Solution& solution);
void modes_job(const Job& job, const Console& console, Report& report, Solution& solution);
void static_job(const Job& job, const Console& console, Report& report, Solution& solution);

/// What every report begins with.
Report new_report();

/// Reads the case and passes its notes on.
Case open_case(const Job& job, const Console& console);

/// For a command that takes no steps in time. It warns if the case had any.
void leave_out_wave_losses(const char* command, Case& input);

/// What the frames of a run take while they are written.
double frame_memory_bytes(const Case& input);

/// Throws ResourceError if the model, with `extra_bytes` beside it, would not fit in memory.
void require_memory(const Case& input, const Communicator& ranks, double extra_bytes = 0.0);

/// Throws InputError if there are several.
void require_one_rank(const Job& job, const char* command);

/// The job's folder; by default results/CASE, or results/CASE-COMMAND if that is not "run".
OutputOptions output_options(const Job& job, const Case& input, const std::string& command);

}  // namespace dualdyn
