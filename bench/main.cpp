#include <algorithm>
#include <iostream>
#include <map>
#include <string>

#include <dualdyn/runtime.hpp>

#include <benchmark/benchmark.h>
#include <fmt/core.h>

#include "benchmarks.hpp"
#include "runtime/build_facts.hpp"
#include "runtime/parallel.hpp"

namespace dualdyn {
namespace {

/// Also keeps the best rate of each benchmark, for the ratios at the end.
class RatioReporter : public benchmark::ConsoleReporter {
 public:
  RatioReporter() : ConsoleReporter(OO_None) {}

  void ReportRuns(const std::vector<Run>& runs) override {
    ConsoleReporter::ReportRuns(runs);
    for (const Run& run : runs) {
      for (const auto& [name, counter] : run.counters) {
        if (run.run_type != Run::RT_Iteration || (counter.flags & benchmark::Counter::kIsRate) == 0)
          continue;
        double& best = best_[run.run_name.function_name];
        best = std::max(best, counter.value);
      }
    }
  }

  void Finalize() override {
    GetOutputStream() << fmt::format("\n{:<26}{:>10}{:>12}{:>13}{:>11}\n", "Best rates", "MDOF/s",
                                     "peak flops", "triad bytes", "times CSR");
    for (const auto& [name, rate] : best_) {
      if (name.rfind("machine/", 0) == 0) continue;
      GetOutputStream() << fmt::format(
          "{:<26}{:>10.1f}{:>12}{:>13}{:>11}\n", name, rate / 1e6,
          ratio("machine/multiply_add", name, 0), ratio("machine/triad", name, 0),
          name == "step/elastic/curved" ? ratio(name, "csr_step/elastic/curved", 1) : "");
    }
  }

 private:
  std::string ratio(const std::string& above, const std::string& below, int digits) const {
    if (best_.count(above) == 0 || best_.count(below) == 0) return "";
    return fmt::format("{:.{}f}", best_.at(above) / best_.at(below), digits);
  }

  std::map<std::string, double> best_;
};

/// Google Benchmark calls a function many times, so the last set-up is kept.
class Runner {
 public:
  void run(const Benchmark& entry, benchmark::State& state) {
    if (prepared_ != entry.name) {
      workload_ = {};
      workload_ = entry.prepare();
      prepared_ = entry.name;
    }
    double work = 0.0;
    while (state.KeepRunning()) work += workload_.run();
    state.counters[entry.unit] = benchmark::Counter(work, benchmark::Counter::kIsRate);
    for (const auto& [name, value] : workload_.facts) state.counters[name] = value;
  }

 private:
  std::string prepared_;
  Workload workload_;
};

}  // namespace
}  // namespace dualdyn

int main(int argc, char** argv) try {
  benchmark::Initialize(&argc, argv);
  if (benchmark::ReportUnrecognizedArguments(argc, argv)) return 2;
  const dualdyn::Runtime kokkos;
  benchmark::AddCustomContext("threads", std::to_string(dualdyn::worker_count()));
  benchmark::AddCustomContext("simd", dualdyn::lane_instructions());
  dualdyn::Runner runner;
  for (const dualdyn::Benchmark& entry : dualdyn::all_benchmarks()) {
    benchmark::RegisterBenchmark(
        entry.name.c_str(), [&runner, entry](benchmark::State& state) { runner.run(entry, state); })
        ->UseRealTime()
        ->Unit(benchmark::kMillisecond);
  }
  dualdyn::RatioReporter reporter;
  benchmark::RunSpecifiedBenchmarks(&reporter);
  return 0;
} catch (const std::exception& error) {
  std::cerr << "error: " << error.what() << '\n';
  return 1;
}
