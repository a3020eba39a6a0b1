#include "studies/measures.hpp"
#include "studies/studies.hpp"

namespace dualdyn {

using namespace studies;

double studies::released_bar_error(const Variant& variant, int degree, Index elements,
                                   TimeScheme integrator, double step) {
  constexpr double end = 1.925;
  const auto wave = [](double factor) {
    return [factor](const Point& x) { return factor * std::sin(2 * pi * x[0]); };
  };
  Model model = variant.on(bar(Mesh::a, degree, elements));
  model.supports = all_sides_fixed(1);
  model.initial.velocity = {wave(2 * pi)};
  return run_error(model, {step, end, 1000, integrator}, {wave(std::sin(2 * pi * end))}).error;
}

void study_dynamics(const StudyInput& /*input*/, Findings& findings) {
  struct StepRule {
    const char* name;
    const char* title;
    TimeScheme integrator;
    bool adapted;
  };
  constexpr double shortest_step = 9e-7;  // two million steps
  Table& table =
      findings.add_table("dynamics", {"rule", "scheme", "p", "elements", "step", "error"});
  for (const StepRule& rule :
       {StepRule{"cdm", "central differences, Δt = h / 10", TimeScheme::cdm, false},
        {"cdm_adapted", "central differences, Δt = (p h / 2)^p", TimeScheme::cdm, true},
        {"rk4", "Runge-Kutta, Δt = h / 10", TimeScheme::rk4, false}}) {
    for (const Variant& variant : bar_variants) {
      for (int degree = 1; degree <= 5; ++degree) {
        for (Index elements = 10; elements <= 160; elements *= 2) {
          const double h = 1.0 / static_cast<double>(elements);
          const double step = rule.adapted ? std::pow(degree * h / 2, degree) : h / 10;
          if (step < shortest_step) break;
          table.add({rule.name, variant.label, degree, elements, step,
                     released_bar_error(variant, degree, elements, rule.integrator, step)});
        }
      }
    }
    findings.figures.push_back({std::string("dynamics_") + rule.name,
                                std::string("The fixed-fixed bar at t = 1.925: ") + rule.title,
                                "dynamics",
                                {"elements", "elements", true, {8, 200}},
                                {"error", "relative L2 error", true, {1e-12, 10}},
                                "p",
                                "scheme",
                                "",
                                {{"rule", rule.name}}});
  }
}

}  // namespace dualdyn
