#include "benchmarks.hpp"

#include "csr_baseline.hpp"
#include "timing/problems.hpp"
#include "timing/workloads.hpp"

namespace dualdyn {
namespace {

constexpr double target_dofs = 2.2e6;

/// `action` does `steps` steps' worth of work.
Workload timed(const TimingProblem& problem, void (TimedModel::*action)(), Index steps = 1) {
  const auto model = std::make_shared<TimedModel>(problem.model());
  return {[=] {
            ((*model).*action)();
            return model->dofs() * static_cast<double>(steps);
          },
          {{"dofs", model->dofs()},
           {"setup_s", model->setup_seconds()},
           {"bytes_per_dof", model->bytes_per_dof()}}};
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
  std::vector<Benchmark> list{
      {"machine/multiply_add", "flop",
       [] {
         return Workload{&run_multiply_adds, {}};
       }},
      {"machine/triad", "B",
       [] {
         return Workload{[triad = std::make_shared<Triad>()] { return triad->run(); }, {}};
       }},
      {"csr_step/elastic/curved", "DOF", &csr_step}};
  const std::vector<std::pair<std::string, TimingProblem>> problems{
      {"elastic/curved", {MaterialModel::elastic, Shape::curved}},
      {"elastic/nurbs", {MaterialModel::elastic, Shape::nurbs}},
      {"neo-hookean/curved", {MaterialModel::neo_hookean, Shape::curved}},
      {"wave/curved", {MaterialModel::wave, Shape::curved}},
      {"elastic/affine", {MaterialModel::elastic, Shape::affine}},
      {"wave/affine", {MaterialModel::wave, Shape::affine}}};
  for (const auto& [name, unsized] : problems) {
    const TimingProblem problem = unsized.with_dofs(target_dofs);
    list.push_back({"step/" + name, "DOF", [problem] {
                      return timed(problem, &TimedModel::run_steps, TimedModel::steps_per_batch);
                    }});
    list.push_back(
        {"force/" + name, "DOF", [problem] { return timed(problem, &TimedModel::run_force); }});
    list.push_back(
        {"dual_mass/" + name, "DOF", [problem] { return timed(problem, &TimedModel::run_mass); }});
  }
  return list;
}

}  // namespace dualdyn
