#pragma once

#include <filesystem>
#include <memory>
#include <string>
#include <vector>

#include "case/case_file.hpp"
#include "output/output_folder.hpp"
#include "output/report.hpp"
#include "runtime/communicator.hpp"
#include "timing/sweep_options.hpp"

namespace dualdyn {

/// What the command line asks of a command.
struct Request {
  std::filesystem::path file;
  std::vector<std::string> overrides;
  std::filesystem::path output;  ///< empty for the default
  std::filesystem::path restart;
  bool overwrite = false;
  Index count = 6;
  std::string study;
  std::filesystem::path record;
  std::filesystem::path data;
  SweepOptions sweep;
  std::vector<int> threads;            ///< several only for a sweep
  int only_threads = 0;                ///< set in the copy of the program that runs one of those
  std::vector<std::string> arguments;  ///< the whole command line
  std::shared_ptr<const Communicator> ranks;
};

// Each command fills the report as it goes, so that a failure leaves what was known by then. All
// ranks run it; only the leader's report and console are shown.
void check_command(const Request& request, const Console& console, Report& report);
void run_command(const Request& request, const Console& console, Report& report);
void modes_command(const Request& request, const Console& console, Report& report);
void static_command(const Request& request, const Console& console, Report& report);
void bench_command(const Request& request, const Console& console, Report& report);
void study_command(const Request& request, const Console& console, Report& report);

/// Reads the case and passes its notes on.
Case open_case(const Request& request, const Console& console);

/// For a command that takes no steps in time. It warns if the case had any.
void leave_out_wave_losses(const char* command, Case& input);

/// Throws ResourceError if the model, with `extra_bytes` beside it, would not fit in memory.
void require_memory(const Case& input, const Communicator& ranks, double extra_bytes = 0.0);

/// Throws InputError if there are several.
void require_one_rank(const Request& request, const char* command);

/// The request's folder; by default results/CASE, or results/CASE-COMMAND if that is not "run".
OutputOptions output_options(const Request& request, const Case& input, const std::string& command);

}  // namespace dualdyn
