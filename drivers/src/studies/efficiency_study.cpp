#include <algorithm>

#include "case/names.hpp"
#include "studies/models.hpp"
#include "studies/studies.hpp"

namespace dualdyn {

using namespace studies;

namespace {

constexpr double longest_run_seconds = 8.0;  // a scheme is not refined after a longer run
constexpr double least_error = 1e-4;

struct Contender {
  std::string label;
  Scheme scheme;
  TimeScheme integrator;
  int degree;
  Index first_elements;
};

/// Each mass at a degree that suits it. Row sums are of order 2 in space, so the cheaper integrator
/// of order 2 serves them better. dual-row-sum is left out, since it grows on curved solids.
std::vector<Contender> contenders() {
  const auto of = [](const Variant& variant, int degree, TimeScheme integrator, Index elements) {
    Scheme scheme = variant.on({}).scheme;
    scheme.tolerance = 1e-6;
    return Contender{variant.label, scheme, integrator, degree, elements};
  };
  return {of(row_sum, 2, TimeScheme::cdm, 40),
          of(dual, 3, TimeScheme::cdm4, 32),
          of(corrected, 3, TimeScheme::cdm4, 28),
          of(inverse_gram, 4, TimeScheme::cdm4, 24),
          of(consistent, 3, TimeScheme::cdm4, 20),
          {"high-order", high_order_scheme(), TimeScheme::cdm4_mass, 7, 20}};
}

/// Interpolates between the two runs around the goal, or extrapolates from the last two. A
/// scheme that has not begun to converge gets no row.
void add_time_to_reach(const Table& runs, const std::string& scheme, double goal, Table& table) {
  const std::vector<double> errors = runs.select("error", {{"scheme", scheme}});
  if (errors.size() < 2 || !(errors.back() < std::min(0.1, errors[errors.size() - 2]))) return;
  std::size_t upper = 1;
  while (upper + 1 < errors.size() && errors[upper] > goal) ++upper;
  const double along =
      std::log(goal / errors[upper - 1]) / std::log(errors[upper] / errors[upper - 1]);
  const auto at_goal = [&](const char* column) {
    const std::vector<double> values = runs.select(column, {{"scheme", scheme}});
    return values[upper - 1] * std::pow(values[upper] / values[upper - 1], along);
  };
  table.add({scheme, goal, at_goal("elements"), at_goal("seconds"),
             along >= 0.0 && along <= 1.0 ? "interpolated" : "extrapolated"});
}

}  // namespace

void study_efficiency(const StudyInput& /*input*/, Findings& findings) {
  Table& runs =
      findings.add_table("efficiency", {"scheme", "integrator", "elements", "dofs", "steps",
                                        "setup_seconds", "seconds", "error", "degree"});
  Table& goals =
      findings.add_table("time_to_accuracy", {"scheme", "error", "elements", "seconds", "found"});
  const LameModes modes(16, 10);
  for (const Contender& contender : contenders()) {
    for (Index elements = contender.first_elements;; elements += elements / 5) {
      Model model = modes.model(warped_cube(0.12), contender.degree, elements);
      model.scheme = contender.scheme;
      const TimedError run = run_error(model, {std::nullopt, modes.end, 10, contender.integrator},
                                       modes.final_displacement);
      const double seconds = run.setup_seconds + run.stepping_seconds;
      runs.add({contender.label, name_of(contender.integrator, integrator_names()), elements,
                run.dofs, run.steps, run.setup_seconds, seconds, run.error, contender.degree});
      if (!(run.error > least_error) ||
          (seconds > longest_run_seconds && elements > contender.first_elements))
        break;
    }
    for (const double goal : {1e-3, least_error})
      add_time_to_reach(runs, contender.label, goal, goals);
  }
  findings.figures.push_back({"efficiency",
                              "Elastic waves in a warped cube, 16 half waves across",
                              "efficiency",
                              {"seconds", "wall time with set-up (s)", true},
                              {"error", "relative L2 error", true},
                              "scheme"});
}

}  // namespace dualdyn
