#include "commands/child_process.hpp"
#include "commands/command.hpp"
#include "figures/publish.hpp"
#include "timing/provenance.hpp"
#include "timing/sweep.hpp"
#include "timing/sweep_findings.hpp"

namespace dualdyn {
namespace {

/// Kokkos starts only once in a process, so each number of threads gets a copy of this program.
Report sweep_in_child(const Request& request, int threads) {
  std::vector<std::string> arguments{"/proc/self/exe"};
  arguments.insert(arguments.end(), request.arguments.begin(), request.arguments.end());
  arguments.insert(arguments.end(), {"--json", "--only-threads", std::to_string(threads)});
  const std::optional<ChildResult> child = run_child(arguments);
  const Report answer = Report::parse(child ? child->output : "", nullptr, false);
  if (child && child->code == 0) return answer.at("runs");
  const std::string reason = "the sweep on " + std::to_string(threads) + " threads failed";
  if (child && child->code == 2) throw InputError(reason);
  if (child && child->code == 3) throw NumericalError(reason);
  throw ResourceError(reason);
}

}  // namespace

void bench_command(const Request& request, const Console& console, Report& report) {
  if (request.only_threads > 0) {
    report["runs"] = run_sweep(request.sweep, console);
    return;
  }
  const std::filesystem::path folder = request.output.empty() ? "results/bench" : request.output;
  std::filesystem::create_directories(folder);
  Report runs = request.threads.size() > 1 ? Report::array() : run_sweep(request.sweep, console);
  for (const int threads : request.threads.size() > 1 ? request.threads : std::vector<int>()) {
    for (const Report& run : sweep_in_child(request, threads)) runs.push_back(run);
  }
  if (runs.empty()) throw InputError("no kernel that was named can run any of these problems");
  report["machine"] = provenance();
  report["runs"] = runs;
  publish(sweep_findings(runs, report["machine"]), folder, request.overwrite, console, report);
}

}  // namespace dualdyn
