#include "timing/sweep_findings.hpp"

#include <algorithm>
#include <cmath>
#include <set>

#include <fmt/core.h>

namespace dualdyn {
namespace {

std::string text_of(const Report& value) {
  return value.is_string() ? value.get<std::string>() : value.dump();
}

/// Names a run by those of its choices that differ within the sweep.
std::string run_name(const Report& run, const Report& runs) {
  std::string name =
      text_of(run["physics"]) + " " + text_of(run["shape"]) + " " + text_of(run["kernel"]);
  const auto varies = [&](const char* key) {
    return std::any_of(runs.begin(), runs.end(),
                       [&](const Report& other) { return other[key] != run[key]; });
  };
  if (varies("dimension")) name += " " + text_of(run["dimension"]) + "D";
  if (varies("degree")) name += " p=" + text_of(run["degree"]);
  if (varies("precision")) name += " " + text_of(run["precision"]);
  if (run["preset"] != "default") name += " " + text_of(run["preset"]);
  return name;
}

void add_runs(const Report& runs, const Report& machine, Findings& findings) {
  Report rows;
  for (const Report& run : runs) {
    Report row{{"case", run_name(run, runs)}};
    row.update(run);
    row.update(machine);
    rows.push_back(row);
  }
  add_table_of("bench", rows, findings);
  findings.figures.push_back({"throughput",
                              "Whole steps",
                              "bench",
                              {"dofs", "unknowns", true},
                              {"dof_steps_per_second", "DOF-steps per second", true},
                              "case",
                              "threads"});
}

/// The last run of each case on each number of threads: the largest, if the sizes rise.
std::vector<Report> last_runs(const Report& runs) {
  std::vector<Report> last;
  std::set<std::string> seen;
  for (auto run = runs.rbegin(); run != runs.rend(); ++run) {
    if (seen.insert(run_name(*run, runs) + "/" + text_of((*run)["threads"])).second)
      last.insert(last.begin(), *run);
  }
  return last;
}

void add_scaling(const Report& runs, Findings& findings) {
  Table& table = findings.add_table("scaling", {"case", "dofs", "threads", "speed_up"});
  std::map<std::string, double> first_rate;
  for (const Report& run : last_runs(runs)) {
    const double rate = run["dof_steps_per_second"];
    const double base = first_rate.try_emplace(run_name(run, runs), rate).first->second;
    table.add(
        {run_name(run, runs), run["dofs"].get<double>(), run["threads"].get<int>(), rate / base});
  }
  findings.figures.push_back({"scaling",
                              "Strong scaling at the size listed last",
                              "scaling",
                              {"threads", "threads"},
                              {"speed_up", "speed-up over the first number of threads"},
                              "case"});
}

void add_roofline(const Report& runs, Findings& findings) {
  Table& table = findings.add_table(
      "roofline", {"kernel", "threads", "flops_per_byte", "gflops", "share_of_limit"});
  std::set<int> roofs;
  for (const Report& run : last_runs(runs)) {
    const int threads = run["threads"];
    const double peak = run["peak_flops_per_second"];
    const double triad = run["triad_bytes_per_second"];
    if (roofs.insert(threads).second) {
      for (const double intensity : {0.25, peak / triad, std::max(32.0, 2 * peak / triad)}) {
        table.add({"limit of the machine", threads, intensity,
                   std::min(peak, intensity * triad) / 1e9, 1.0});
      }
    }
    for (const std::string part : {"force", "mass"}) {
      const double flops = run[part + "_flops"];
      if (flops == 0.0) continue;
      const double intensity = flops / run[part + "_bytes"].get<double>();
      const double rate = flops / run[part + "_seconds"].get<double>();
      const double own_peak = part == "force" && run["precision"] == "single" ? 2 * peak : peak;
      table.add({run_name(run, runs) + ": " + part, threads, intensity, rate / 1e9,
                 rate / std::min(own_peak, intensity * triad)});
    }
  }
  findings.figures.push_back({"roofline",
                              "The rates of the kernels, under the limits of memory and arithmetic",
                              "roofline",
                              {"flops_per_byte", "flops per byte", true},
                              {"gflops", "GFlop/s", true},
                              "kernel",
                              "threads"});
}

}  // namespace

Findings sweep_findings(const Report& runs, const Report& machine) {
  Findings findings;
  add_runs(runs, machine, findings);
  add_scaling(runs, findings);
  add_roofline(runs, findings);
  return findings;
}

Report compare_sweeps(const Report& runs, const Report& machine, const Report& earlier) {
  const auto problem = [](const Report& run) {
    // Sweeps of earlier releases name no preset.
    const std::string preset = run.value("preset", "default");
    return fmt::format("{} {} p={} {} {}{}", text_of(run.at("physics")), text_of(run.at("shape")),
                       text_of(run.at("degree")), text_of(run.at("elements")),
                       text_of(run.at("precision")), preset == "default" ? "" : " " + preset);
  };
  const auto place = [](const Report& run, const Report& where) {
    const std::string backend = text_of(where.at("backend"));
    return fmt::format("{}{} {}", backend,
                       where.at("simd") == "none" ? "" : " x" + text_of(run.at("threads")),
                       text_of(run.at("kernel")));
  };
  const auto rate = [](const Report& run) { return run.at("dof_steps_per_second").get<double>(); };
  Report rows = Report::array();
  for (const Report& run : runs) {
    for (const Report& other : earlier.at("runs")) {
      if (problem(run) != problem(other)) continue;
      rows.push_back({{"case", problem(run)},
                      {"earlier", place(other, earlier.at("machine"))},
                      {"earlier_mdof_steps_per_second", std::round(rate(other) / 1e5) / 10},
                      {"now", place(run, machine)},
                      {"mdof_steps_per_second", std::round(rate(run) / 1e5) / 10},
                      {"speed_up", std::round(100 * rate(run) / rate(other)) / 100}});
    }
  }
  return rows;
}

void add_table_of(const std::string& name, const Report& rows, Findings& findings) {
  std::vector<std::string> columns;
  for (const auto& entry : rows.front().items()) columns.push_back(entry.key());
  Table& table = findings.add_table(name, columns);
  for (const Report& row : rows) {
    std::vector<TableCell> cells;
    for (const Report& value : row)
      cells.push_back(value.is_number() ? TableCell(value.get<double>())
                                        : TableCell(text_of(value)));
    table.add(cells);
  }
}

}  // namespace dualdyn
