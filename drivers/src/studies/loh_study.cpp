#include <algorithm>
#include <array>
#include <cmath>
#include <deque>

#include <dualdyn/solver.hpp>

#include "case/case_file.hpp"
#include "material.hpp"
#include "process/stopwatch.hpp"
#include "studies/loh_traces.hpp"
#include "studies/studies.hpp"

namespace dualdyn {
namespace {

using studies::StationTrace;

struct LohBenchmark {
  const char* name;
  const char* text;  ///< of its case, from drivers/examples
  const char* reference;
  const char* sw4;
  double sw4_width;  ///< of the moment rate in SW4's run
};

constexpr std::array<LohBenchmark, 2> loh_benchmarks{
    {{"LOH.1",
#include "loh1_case.inc"
      , "LOH.1_prose3", "sw4_loh1_h50_sta10.txt", 0.06},
     {"LOH.3",
#include "loh3_case.inc"
      , "LOH.3_prose_corrected", "sw4_loh3_h50_sta10.txt", 0.05}}};

constexpr std::array loh_components{"radial", "transverse", "down"};

Case read_loh_case(const LohBenchmark& benchmark, const StudyInput& input) {
  Case own = read_case(benchmark.name, input.overrides, {}, benchmark.text);
  const Model& model = own.model;
  if (!(own.stepping.end >= 9.0) || model.probes.empty() || model.loads.empty() ||
      model.patches.front().dimension() != 3)
    throw InputError("--set",
                     "the study needs the case's source and station, and a time.end of 9 s");
  return own;
}

/// Whether a moment grows as in SW4's run.
bool has_width(const History& moment, double width) {
  return std::abs(moment(7 * width) - (1 + std::erf(std::sqrt(0.5))) / 2) < 1e-9;
}

StationTrace run_loh_case(const LohBenchmark& benchmark, const Case& input, Table& runs) {
  const Stopwatch watch;
  Solver solver(input.model, input.stepping);
  std::vector<Point> velocities;
  solver.advance_to(*input.stepping.end, [&](const Sample& sample) {
    velocities.push_back(sample.probes.front().velocity);
  });
  velocities.push_back(solver.sample().probes.front().velocity);
  const Properties& properties = solver.properties();
  const auto steps = static_cast<double>(velocities.size() - 1);
  runs.add({benchmark.name, properties.dofs, steps, properties.resolved_frequency, watch.seconds(),
            memory_bytes(input.model, input.stepping)});
  return studies::station_trace(velocities, *input.stepping.end / steps);
}

void add_trace(const LohBenchmark& benchmark, const char* code, const StationTrace& trace,
               Table& traces) {
  for (int c = 0; c < 3; ++c) {
    for (std::size_t i = 0; i < trace.size(); ++i)
      traces.add({benchmark.name, code, loh_components[c],
                  studies::loh_interval * static_cast<double>(i), trace[i][c]});
  }
}

void add_misfits(const LohBenchmark& benchmark, const char* code, const StationTrace& trace,
                 const StationTrace& reference, Table& table) {
  const Point plain = studies::misfits(trace, reference);
  const Point less_offset = studies::misfits(trace, studies::without_early_offset(reference));
  const Point passed =
      studies::misfits(studies::high_passed(trace), studies::high_passed(reference));
  for (int c = 0; c < 3; ++c)
    table.add({benchmark.name, code, loh_components[c], plain[c], less_offset[c], passed[c]});
}

/// Steps the mesh of an attenuating model with and without its layers and its attenuation. The four
/// take turns, so that the noise of the machine falls on all alike.
void add_step_costs(const Model& full, const TimeStepping& stepping, Table& table) {
  constexpr int rounds = 15;
  constexpr Index steps = 10;
  std::deque<Solver> solvers;
  for (int variant = 0; variant < 4; ++variant) {
    Model model = variant < 2 ? without_wave_losses(full) : full;
    model.absorbing_layers =
        variant % 2 == 1 ? full.absorbing_layers : std::vector<AbsorbingLayer>();
    solvers.emplace_back(model, stepping);
  }
  std::array<std::vector<double>, 4> seconds;
  std::array<std::vector<double>, 4> ratios;
  for (int round = 0; round < rounds; ++round) {
    for (int variant = 0; variant < 4; ++variant) {
      const Stopwatch watch;
      solvers[variant].advance(steps);
      seconds[variant].push_back(watch.seconds() / steps);
      ratios[variant].push_back(seconds[variant].back() / seconds[0].back());
    }
  }
  const auto median = [](std::vector<double>& numbers) {
    std::sort(numbers.begin(), numbers.end());
    return numbers[numbers.size() / 2];
  };
  constexpr std::array names{"elastic", "layers", "attenuation", "both"};
  for (int variant = 0; variant < 4; ++variant)
    table.add({names[variant], median(seconds[variant]), median(ratios[variant])});
}

}  // namespace

void study_loh(const StudyInput& input, Findings& findings) {
  // All input is read before the first long run.
  struct Prepared {
    Case own;
    StationTrace reference;
    StationTrace sw4;  ///< empty if the source is another
  };
  std::vector<Prepared> prepared;
  for (const LohBenchmark& benchmark : loh_benchmarks) {
    Prepared& next = prepared.emplace_back(Prepared{read_loh_case(benchmark, input), {}, {}});
    const History& moment = next.own.model.loads.front().time;
    next.reference = studies::prose_trace(input.data / benchmark.reference, moment);
    if (has_width(moment, benchmark.sw4_width))
      next.sw4 = studies::sw4_trace(input.data / benchmark.sw4);
  }
  Table& runs = findings.add_table(
      "loh_runs", {"case", "dofs", "steps", "resolved_frequency", "seconds", "memory_bytes"});
  Table& misfits = findings.add_table(
      "loh_misfits", {"case", "code", "component", "misfit", "less_offset", "high_passed"});
  Table& traces =
      findings.add_table("loh_traces", {"case", "code", "component", "time", "velocity"});
  for (std::size_t i = 0; i < prepared.size(); ++i) {
    const LohBenchmark& benchmark = loh_benchmarks[i];
    const auto& [own, reference, sw4] = prepared[i];
    const StationTrace ours =
        own.origin.guard([&, &own = own] { return run_loh_case(benchmark, own, runs); });
    add_trace(benchmark, "semi-analytical", reference, traces);
    add_trace(benchmark, "dualdyn", ours, traces);
    add_misfits(benchmark, "dualdyn", ours, reference, misfits);
    if (!sw4.empty()) {
      add_trace(benchmark, "SW4", sw4, traces);
      add_misfits(benchmark, "SW4", sw4, reference, misfits);
    }
    Figure figure{std::string("loh") + benchmark.name[4],
                  std::string(benchmark.name) + ": the velocity at the station",
                  "loh_traces",
                  {"time", "time, s", false, {1.5, 9.0}},
                  {"velocity", "m/s"},
                  "code",
                  "component",
                  "code",
                  {{"case", benchmark.name}}};
    figure.stacked = true;
    findings.figures.push_back(figure);
  }
  const Case& last = prepared.back().own;
  add_step_costs(last.model, last.stepping,
                 findings.add_table("loh_step_costs", {"with", "seconds_per_step", "ratio"}));
}

}  // namespace dualdyn
