#include "commands/command.hpp"
#include "output/publish.hpp"
#include "programs/child_process.hpp"
#include "text/text_file.hpp"
#include "timing/provenance.hpp"
#include "timing/rank_sweep.hpp"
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

Report read_earlier_sweep(const std::filesystem::path& folder) {
  const std::filesystem::path path = folder / "summary.json";
  Report summary = Report::parse(read_text(path, LegacyBytes::refuse), nullptr, false);
  try {
    compare_sweeps(summary.at("runs"), summary.at("machine"), summary);
  } catch (const Report::exception&) {
    throw InputError("--compare: " + path.string() + " is not from `dualdyn bench`");
  }
  return summary;
}

void require_runs(const Report& runs) {
  if (runs.empty()) throw InputError("no kernel that was named can run any of these problems");
}

void bench_ranks(const Request& request, const std::filesystem::path& folder,
                 const Console& console, Report& report) {
  if (request.threads.size() > 1 || !request.sweep.compare.empty())
    throw InputError("a sweep over ranks takes one number of --threads, and no --compare");
  if (request.ranks->leads()) std::filesystem::create_directories(folder);
  const Report runs = run_rank_sweep(request.sweep, *request.ranks, console);
  if (!request.ranks->leads()) return;
  require_runs(runs);
  report["machine"] = provenance();
  report["runs"] = runs;
  publish(rank_findings(runs, report["machine"]), folder, request.overwrite, console, report);
}

}  // namespace

void bench_command(const Request& request, const Console& console, Report& report) {
  if (request.only_threads > 0) {
    report["runs"] = run_sweep(request.sweep, console);
    return;
  }
  const std::filesystem::path folder = request.output.empty() ? "results/bench" : request.output;
  if (!request.ranks->alone() || !request.sweep.ranks.empty())
    return bench_ranks(request, folder, console, report);
  const Report earlier =
      request.sweep.compare.empty() ? Report() : read_earlier_sweep(request.sweep.compare);
  std::filesystem::create_directories(folder);
  Report runs = request.threads.size() > 1 ? Report::array() : run_sweep(request.sweep, console);
  for (const int threads : request.threads.size() > 1 ? request.threads : std::vector<int>()) {
    for (const Report& run : sweep_in_child(request, threads)) runs.push_back(run);
  }
  require_runs(runs);
  report["machine"] = provenance();
  report["runs"] = runs;
  Findings findings = sweep_findings(runs, report["machine"]);
  if (!earlier.is_null()) {
    const Report rows = compare_sweeps(runs, report["machine"], earlier);
    report["comparison"] = rows;
    if (rows.empty()) {
      console.log << "warning: the earlier sweep has none of these cases\n";
    } else {
      add_table_of("comparison", rows, findings);
    }
  }
  publish(findings, folder, request.overwrite, console, report);
}

}  // namespace dualdyn
