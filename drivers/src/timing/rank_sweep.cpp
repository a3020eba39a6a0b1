#include "timing/rank_sweep.hpp"

#include <algorithm>
#include <array>
#include <map>

#include <fmt/core.h>

#include "process/memory_check.hpp"
#include "timing/sweep.hpp"
#include "timing/sweep_findings.hpp"
#include "timing/workloads.hpp"

namespace dualdyn {
namespace {

constexpr Index steps_between_waits = 50;

/// By default 1, 2, 4 and so on, and all.
std::vector<int> rank_counts(const SweepOptions& options, int available) {
  std::vector<int> counts = options.ranks;
  for (int count = 1; options.ranks.empty() && count < 2 * available; count *= 2)
    counts.push_back(std::min(count, available));
  if (const int most = *std::max_element(counts.begin(), counts.end()); most > available) {
    throw InputError(fmt::format("--ranks: {0} are asked for, but {1} started; use mpirun -n {0}",
                                 most, available == 1 ? "one is" : message(available, " are")));
  }
  return counts;
}

/// With the same elements for each rank: each prime factor, from the largest, lengthens the
/// shortest direction.
TimingProblem grown(TimingProblem problem, int ranks) {
  std::vector<int> factors;
  for (int factor = 2; ranks > 1; ++factor) {
    for (; ranks % factor == 0; ranks /= factor) factors.insert(factors.begin(), factor);
  }
  const auto end = problem.elements.rend();
  for (const int factor : factors) *std::min_element(end - problem.dimension, end) *= factor;
  return problem;
}

/// Of the fastest batch. Times per rank are those of the slowest in each.
void time_on(const std::shared_ptr<const Communicator>& group, const Model& model,
             const TimeStepping& stepping, double seconds, Report& row) {
  const MemoryWatch memory;
  const Stopwatch setup;
  Execution execution;
  execution.ranks = group;
  Stepper stepper(model, stepping, execution);
  const double setup_seconds = group->largest(setup.seconds());
  // Where the wait at a batch's end does not count, batches are as short as on one rank. The best
  // of longer ones would hold more of the machine's noise.
  constexpr Index few = TimedModel::steps_per_batch;
  const double first = group->largest(best_seconds(1, [&] { stepper.advance(few); }));
  const int steps = first > 0.02 ? int{few} : int{steps_between_waits};
  std::array<double, 4> best{HUGE_VAL};
  double mean_exchange = 0.0;
  const Stopwatch total;
  for (int round = 0; round < 2 || group->largest(total.seconds()) < seconds; ++round) {
    group->check_failures();
    const Traffic before = group->traffic();
    const double whole = best_seconds(1, [&] { stepper.advance(steps); });
    const Traffic after = group->traffic();
    const double exchange = after.seconds - before.seconds;
    std::array found{whole, whole - exchange, after.messages - before.messages,
                     after.bytes - before.bytes};
    group->largest(found.data(), found.size());
    const double mean = group->sum(exchange) / group->size();
    if (found[0] >= best[0]) continue;
    best = found;
    mean_exchange = mean;
  }
  const Properties& properties = stepper.properties();
  const auto dofs = static_cast<double>(properties.dofs);
  row["dofs"] = properties.dofs;
  row["kernel"] = properties.kernel;
  row["precision"] = name_of(properties.precision, precision_names());
  row["step_seconds"] = best[0] / steps;
  row["compute_seconds"] = best[1] / steps;
  row["exchange_seconds"] = mean_exchange / steps;
  row["dof_steps_per_second"] = dofs * steps / best[0];
  row["messages_per_step"] = best[2] / steps;
  row["bytes_per_step"] = best[3] / steps;
  row["setup_seconds"] = setup_seconds;
  row["bytes_per_rank"] =
      group->largest((separate_memory ? std::nullopt : memory.peak_bytes())
                         .value_or(memory_bytes(model, stepping) / group->size()));
}

void add_run(const SweepCase& one, Report row, const std::shared_ptr<const Communicator>& group,
             const SweepOptions& options, const Console& console, Report& rows) {
  const TimingProblem& problem = one.problem;
  const Model model = one.model();
  const auto shortfall = memory_shortfall({memory_bytes(model, one.stepping())}, *group);
  if (group->largest(shortfall ? 1.0 : 0.0) > 0.0) {
    console.log << fmt::format("warning: left out {} elements on {} ranks, which need {}\n",
                               problem.size_name(), group->size(),
                               shortfall.value_or("more memory than another rank has"));
    return;
  }
  row["elements"] = problem.size_name();
  row["ranks"] = group->size();
  row["threads"] = worker_count();
  time_on(group, model, one.stepping(), options.seconds, row);
  console.log << fmt::format(
                     "{}, {} scaling, {} on {} ranks: {:.1f} MDOF-steps/s, {:.0f} % in MPI\n",
                     row["case"].get<std::string>(), row["scaling"].get<std::string>(),
                     problem.size_name(), group->size(),
                     row["dof_steps_per_second"].get<double>() / 1e6,
                     100 * row["exchange_seconds"].get<double>() /
                         row["step_seconds"].get<double>())
              << std::flush;
  rows.push_back(row);
}

}  // namespace

Report run_rank_sweep(const SweepOptions& options, const Communicator& ranks,
                      const Console& console) {
  const std::vector<int> counts = rank_counts(options, ranks.size());
  Report rows = Report::array();
  for (const SweepCase& one : sweep_cases(options)) {
    for (const std::string& scaling : options.scalings) {
      for (const int count : counts) {
        SweepCase sized = one;
        if (scaling == "weak") sized.problem = grown(one.problem, count);
        ranks.with_first(count, [&](const std::shared_ptr<const Communicator>& group) {
          add_run(sized, {{"case", one.name()}, {"scaling", scaling}}, group, options, console,
                  rows);
        });
      }
    }
  }
  return rows;
}

Findings rank_findings(const Report& runs, const Report& machine) {
  Findings findings;
  Report rows;
  std::map<Report, double> first_rates;
  Table& parts = findings.add_table("rank_times", {"case", "scaling", "ranks", "part", "seconds"});
  for (Report row : runs) {
    const double rate = row["dof_steps_per_second"].get<double>() / row["ranks"].get<double>();
    row["efficiency"] =
        rate /
        first_rates.try_emplace(Report::array({row["case"], row["scaling"]}), rate).first->second;
    for (const std::string part : {"compute", "exchange"}) {
      if (row[part + "_seconds"] == 0.0) continue;
      parts.add({row["case"].get<std::string>(), row["scaling"].get<std::string>(),
                 row["ranks"].get<int>(), part, row[part + "_seconds"].get<double>()});
    }
    row.update(machine);
    rows.push_back(row);
  }
  add_table_of("ranks", rows, findings);
  const Axis across{"ranks", "ranks", true};
  findings.figures.push_back({"rank_efficiency",
                              "Rate per rank, over that of the first number of ranks",
                              "ranks",
                              across,
                              {"efficiency", "efficiency"},
                              "case",
                              "scaling"});
  findings.figures.push_back({"rank_times",
                              "Time of a step",
                              "rank_times",
                              across,
                              {"seconds", "seconds", true},
                              "case",
                              "scaling",
                              "part"});
  return findings;
}

}  // namespace dualdyn
