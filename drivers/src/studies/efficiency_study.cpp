#include "box.hpp"
#include "studies/models.hpp"
#include "studies/studies.hpp"

namespace dualdyn {

using namespace studies;

namespace {

constexpr double period = 1.1547005383792517;  // 2 / √3

/// The lowest mode of the fixed unit cube, on a mesh that is bent inside so that nothing separates.
Model standing_wave(Index elements) {
  const std::vector<KnotVector> knots(3, KnotVector::uniform(2, 1));
  std::vector<Point> points = Patch::box({1.0, 1.0, 1.0}).refined(knots).control_points();
  points[13] = {0.9, 0.2, 0.75};
  Model model;
  model.patches = {Patch(knots, points)};
  model.refinement = {{3, 3, 3}, {elements, elements, elements}};
  model.materials = {{MaterialModel::wave, 1.0, 1.0, 0.0, 0.0}};
  model.supports = all_sides_fixed(3);
  model.initial.velocity = {[](const Point& x) {
    return std::sin(pi * x[0]) * std::sin(pi * x[1]) * std::sin(pi * x[2]);
  }};
  model.scheme.tolerance = 1e-7;
  return model;
}

/// Interpolates between the two runs around the goal, or extrapolates from the last two.
void add_time_to_reach(const Table& runs, const std::string& scheme, double goal, Table& table) {
  const std::vector<double> errors = runs.select("error", {{"scheme", scheme}});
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
  Table& runs = findings.add_table("efficiency", {"scheme", "integrator", "elements", "dofs",
                                                  "steps", "setup_seconds", "seconds", "error"});
  Table& goals =
      findings.add_table("time_to_accuracy", {"scheme", "error", "elements", "seconds", "found"});
  // At this phase an error in the frequency shows at first order.
  const double end = 2.125 * period;
  const double amplitude = std::sqrt(0.5) * period / (2 * pi);
  for (const Variant& variant : all_variants) {
    // Row sums are of order 2 in space, so the cheaper integrator of order 2 serves them better.
    const bool second_order = variant.mass == Mass::row_sum;
    for (const Index elements : {3, 4, 6, 8, 12, 16, 24, 32, 48, 64, 96}) {
      const Model model = variant.on(standing_wave(elements));
      const Function shape = model.initial.velocity.front();
      const TimedError run = run_error(
          model, {std::nullopt, end, 10, second_order ? TimeScheme::cdm : TimeScheme::cdm4},
          {[=](const Point& x) { return amplitude * shape(x); }});
      const double seconds = run.setup_seconds + run.stepping_seconds;
      runs.add({variant.label, second_order ? "cdm" : "cdm4", elements, run.dofs, run.steps,
                run.setup_seconds, seconds, run.error});
      if (run.error < 5e-6 || elements >= (second_order ? 96 : 48)) break;
    }
    for (const double goal : {1e-3, 1e-5}) add_time_to_reach(runs, variant.label, goal, goals);
  }
  findings.figures.push_back({"efficiency",
                              "A 3D standing wave on a curved mesh, p = 3",
                              "efficiency",
                              {"seconds", "wall time with set-up (s)", true},
                              {"error", "relative L2 error", true},
                              "scheme"});
}

}  // namespace dualdyn
