#include "system/variable_states.hpp"

#include <algorithm>
#include <utility>

#include "materials/law_choice.hpp"
#include "message.hpp"
#include "plasticity.hpp"

namespace dualdyn {

void visit_internal_variables(const System& system, StateVisitor& visit) {
  const std::vector<InternalVariables> all = system.internal_variables();
  GridMaker grid_of(system.scheme().quadrature);
  HostMirror mirror(HostMirror::writes);
  for (const bool of_pressure : {false, true}) {
    for (const Space& patch : system.domain().patches()) {
      const std::vector<StressPart> parts = patch.material().parts();
      const StressPart part = of_pressure ? parts.back() : parts.front();
      if (patch.material().linear() || of_pressure != (part == StressPart::pressure)) continue;
      const int count = patch.material().is_shell()
                            ? ShellVariables::count(patch.material().given())
                            : stiffness_law(patch.material(), patch.patch(), part)->variables;
      if (count == 0) continue;
      const auto own = std::find_if(all.begin(), all.end(), [&](const InternalVariables& one) {
        return one.space->number() == patch.number() && one.grid.is_second == of_pressure;
      });
      const std::string name = message(of_pressure ? "pressure/" : "history/", patch.number());
      PointValues values(rule_sizes(grid_of.rules(patch, part), patch.dimension()),
                         own != all.end() ? own->grid.in_whole() : no_points, count);
      double* numbers = own != all.end() ? mirror.of(own->numbers) : nullptr;
      visit.points(name, std::move(values), [&](const Index3& at, int variable) -> double& {
        return numbers[own->place(at, variable)];
      });
    }
  }
  mirror.finish();
}

std::optional<std::string> high_pressure_warning(const System& system) {
  HostMirror mirror(HostMirror::reads);
  double excess = 0.0;
  for (const InternalVariables& part : system.internal_variables()) {
    const MaterialField& material = part.space->material();
    const std::vector<KnotVector>& knots = part.space->knots();
    const auto is_exact = [](const KnotVector& own) { return own.degree() <= 2; };
    if (!part.grid.is_second || std::all_of(knots.begin(), knots.end(), is_exact)) continue;
    const double* numbers = mirror.of(part.numbers);
    part.for_each_point([&](const Index3& at, const Point& position) {
      const Moduli moduli = material.moduli(position);
      const double limit =
          is_plastic(material.given()) ? 25 * material.yield_stress(position) : 5 * moduli.shear;
      const double highest = numbers[part.place(at, PressureVariables::highest_pressure)];
      excess = std::max(excess, highest * (moduli.lame + 2 * moduli.shear) / limit);
    });
  }
  excess = system.ranks().largest(excess);
  if (excess <= 1.0) return std::nullopt;
  return message("the pressure reaches ", std::setprecision(2), excess,
                 " times the most that selective integration safely takes above degree 2, so false "
                 "ripples may have grown; use degree 2, or selective_integration = false");
}

}  // namespace dualdyn
