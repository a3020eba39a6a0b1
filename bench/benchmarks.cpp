#include "benchmarks.hpp"

#include <dualdyn/solver.hpp>

#include "csr_baseline.hpp"
#include "operators/system.hpp"
#include "timing/machine_limits.hpp"
#include "timing/problems.hpp"
#include "timing/stopwatch.hpp"

namespace dualdyn {
namespace {

constexpr double target_dofs = 2.2e6;

Workload whole_step(const TimingProblem& problem) {
  const MemoryWatch memory;
  const Stopwatch setup;
  const auto solver = std::make_shared<Solver>(problem.model());
  const auto dofs = static_cast<double>(solver->properties().dofs);
  std::map<std::string, double> facts{{"dofs", dofs}, {"setup_s", setup.seconds()}};
  // A batch holds one step with energies, as in a run.
  const auto run = [solver, dofs] {
    solver->advance(TimeStepping{}.energy_interval);
    return dofs * static_cast<double>(TimeStepping{}.energy_interval);
  };
  run();
  if (const auto bytes = memory.peak_bytes()) facts["bytes_per_dof"] = *bytes / dofs;
  return {run, facts};
}

Workload one_operator(const TimingProblem& problem, bool force) {
  const auto system = std::make_shared<System>(problem.model());
  const Field in = system->algebra().allocate("dualdyn::bench_in");
  const Field out = system->algebra().allocate("dualdyn::bench_out");
  system->algebra().set_random(1, in);
  const auto dofs = static_cast<double>(in.size());
  const auto run = [=] {
    if (force) {
      system->stiffness().add(1.0, in, out, nullptr);
    } else {
      system->inverse_mass().drift(1.0, in, out, nullptr);
    }
    return dofs;
  };
  run();
  return {run, {{"dofs", dofs}}};
}

Workload csr_step() {
  const auto baseline = std::make_shared<CsrBaseline>(TimingProblem{}.with_dofs(6e4).model());
  const auto dofs = static_cast<double>(baseline->dofs());
  return {[baseline, dofs] {
            baseline->step();
            return dofs;
          },
          {{"dofs", dofs}, {"bytes_per_dof", baseline->matrix_bytes() / dofs}}};
}

}  // namespace

std::vector<Benchmark> all_benchmarks() {
  std::vector<Benchmark> list{{"machine/multiply_add", "flop",
                               [] {
                                 return Workload{&run_multiply_adds, {}};
                               }},
                              {"machine/triad", "B",
                               [] {
                                 return Workload{[triad = Triad()] { return triad.run(); }, {}};
                               }},
                              {"csr_step/elastic/curved", "DOF", &csr_step}};
  const std::vector<std::pair<std::string, TimingProblem>> problems{
      {"elastic/curved", {MaterialModel::elastic, Shape::curved}},
      {"elastic/nurbs", {MaterialModel::elastic, Shape::nurbs}},
      {"wave/curved", {MaterialModel::wave, Shape::curved}},
      {"elastic/affine", {MaterialModel::elastic, Shape::affine}},
      {"wave/affine", {MaterialModel::wave, Shape::affine}}};
  for (const auto& [name, unsized] : problems) {
    const TimingProblem problem = unsized.with_dofs(target_dofs);
    list.push_back({"step/" + name, "DOF", [problem] { return whole_step(problem); }});
    list.push_back({"force/" + name, "DOF", [problem] { return one_operator(problem, true); }});
    list.push_back(
        {"dual_mass/" + name, "DOF", [problem] { return one_operator(problem, false); }});
  }
  return list;
}

}  // namespace dualdyn
