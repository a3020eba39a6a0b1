#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "jobs/job.hpp"
#include "timing/sweep_options.hpp"

namespace dualdyn {

/// What the command line asks of a command.
struct Request : Job {
  std::string study;
  std::filesystem::path record;
  std::filesystem::path data;
  SweepOptions sweep;
  Report plot = Report::object();      ///< the arguments of dualdyn.plot in Python
  std::vector<int> threads;            ///< several only for a sweep
  int only_threads = 0;                ///< set in the copy of the program that runs one of those
  std::vector<std::string> arguments;  ///< the whole command line
};

// The commands that are no job. They fill the report as a job does.
void bench_command(const Request& request, const Console& console, Report& report);
void study_command(const Request& request, const Console& console, Report& report);
void examples_command(const Request& request, const Console& console, Report& report);
void plot_command(const Request& request, const Console& console, Report& report);

}  // namespace dualdyn
