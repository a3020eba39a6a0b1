#include <algorithm>
#include <cmath>
#include <functional>

#include "case/names.hpp"
#include "geometry.hpp"
#include "studies/impact_models.hpp"
#include "studies/studies.hpp"

namespace dualdyn {
namespace {

using studies::ImpactResult;

struct ImpactProblem {
  const char* name;
  studies::Impact (*make)(int degree, Index level);
  std::vector<Index> levels;
  std::function<double(const ImpactResult&)> error;
};

/// The largest distance from the outline of a finer run, over the largest displacement.
std::function<double(const ImpactResult&)> outline_error(const studies::Impact& finer) {
  return [expected = studies::run_impact(finer).outline](const ImpactResult& found) {
    double largest = 0.0;
    double error = 0.0;
    for (std::size_t i = 0; i < expected.size(); ++i) {
      largest = std::max(largest, norm(expected[i]));
      error = std::max(error, norm(difference(found.outline[i], expected[i])));
    }
    return error / largest;
  };
}

std::vector<ImpactProblem> impact_problems() {
  const auto rebound_error = [](const ImpactResult& found) {
    return std::abs(found.impulse / studies::bar_speed - 2);
  };
  const auto duration_error = [](const ImpactResult& found) {
    return std::abs(found.duration / studies::hertz_duration() - 1);
  };
  return {{"bar: speed of rebound", &studies::bar_on_wall, {25, 100, 400, 1600}, rebound_error},
          {"ball: duration", &studies::ball_on_wall, {1, 2, 3}, duration_error},
          {"copper rod: outline",
           &studies::copper_rod,
           {1, 2, 3},
           outline_error(studies::copper_rod(2, 4))},
          {"steel rod: outline",
           &studies::steel_rod,
           {1, 2, 3},
           outline_error(studies::steel_rod(2, 4))},
          {"necking: outline",
           &studies::necking_bar,
           {1, 2, 3},
           outline_error(studies::necking_bar(2, 5))}};
}

}  // namespace

void study_impact(const StudyInput& /*input*/, Findings& findings) {
  Table& table = findings.add_table(
      "impact", {"problem", "mass", "level", "dofs", "steps", "seconds", "error", "energy_error"});
  for (const ImpactProblem& problem : impact_problems()) {
    for (const Index level : problem.levels) {
      for (const Mass mass : {Mass::dual, Mass::row_sum}) {
        studies::Impact impact = problem.make(2, level);
        impact.model.scheme.mass = mass;
        const ImpactResult found = studies::run_impact(impact);
        table.add({problem.name, name_of(mass, mass_names()), level, found.dofs, found.steps,
                   found.seconds, problem.error(found), found.energy_error});
      }
    }
  }
  findings.figures.push_back({"impact",
                              "Impact at degree 2: error against wall time",
                              "impact",
                              {"seconds", "wall time, s", true},
                              {"error", "relative error", true},
                              "mass",
                              "problem"});
}

}  // namespace dualdyn
