#include "narrow_features.hpp"

#include <algorithm>
#include <utility>

#include "cut_element.hpp"
#include "element_survey.hpp"
#include "material.hpp"
#include "message.hpp"
#include "validation.hpp"

namespace dualdyn {
namespace {

constexpr std::size_t most_elements_tried = 20;

/// A place near which the Gauss points misjudge the mean of a function by 2 %. In a `material` its
/// reciprocal counts too, and jumps are left to the warning that knows their cure.
std::optional<Point> missed_place(const Space& patch, const std::optional<Side>& side,
                                  const Function& function, bool material) {
  if (function.enclosure() == nullptr) return std::nullopt;
  const VectorFunction field{function};
  std::vector<std::pair<double, Cell>> suspects;
  for (const Cell& cell : survey_elements(patch, side, field, Roughness::gross).rough) {
    const Variation found = variation_on(field, patch.patch(), cell);
    if (!material || !found.jumps) suspects.emplace_back(found.high - found.low, cell);
  }
  std::stable_sort(suspects.begin(), suspects.end(),
                   [](const auto& a, const auto& b) { return a.first > b.first; });
  suspects.resize(std::min(suspects.size(), most_elements_tried));
  for (const auto& [range, cell] : suspects) {
    if (range < 0.05 * suspects.front().first) break;
    const Point middle = extent_of(patch.patch(), cell.inset(0.5)).low;
    const double typical = function(middle);
    const auto integrand = [&](const MappedPoint& point) {
      const double value = function(point.position);
      return material ? Quad{value / typical, typical / value} : Quad{value};
    };
    const Grid grid(patch, gauss_rules_on(patch, cell));
    if (!missing_terms(patch.patch(), grid, cell, field, integrand, {200, 0.02}).empty())
      return middle;
  }
  return std::nullopt;
}

}  // namespace

std::optional<std::string> thin_load_warning(const Model& model, const Domain& domain,
                                             std::size_t number, double time) {
  const Load& load = model.loads[number];
  if (acts_at_point(load)) return std::nullopt;
  const VectorFunction field = load.moving_value ? load.moving_value(time) : load.value;
  std::vector<std::pair<const Patch*, Cell>> rough;
  for (const ElementSurvey& survey :
       survey_regions(domain.patches(), loaded_sides(load), field, Roughness::any)) {
    for (const Cell& cell : survey.rough) rough.emplace_back(&survey.patch->patch(), cell);
  }
  const Index cuts = cuts_of_element(load.moves(), static_cast<Index>(rough.size()));
  CutBalance total;
  for (std::size_t i = 0; i < rough.size(); i += (rough.size() / 64) | 1) {
    const CutBalance own = cut_balance(*rough[i].first, rough[i].second, field, cuts);
    total = {total.found + own.found, total.in_doubt + own.in_doubt};
  }
  if (total.suffices()) return std::nullopt;
  return message(load_key(model, number),
                 " is too thin or too small for its total to be found, which may be well off; "
                 "widen it, lay it along a parameter line, or use a `force`");
}

std::vector<std::string> narrow_feature_warnings(const Model& model, const Domain& domain) {
  std::vector<std::string> warnings;
  const auto warn = [&](const std::string& what, const Point& place) {
    warnings.push_back(message(
        what, " changes too sharply for the element at ", describe(place, domain.dimension()),
        ", so the results miss some of it; use more elements, or cut the geometry there"));
  };
  for (const Space& patch : domain.patches()) {
    const Material& own = model.materials[material_number(model, patch.number())];
    for (const Function* function :
         {&own.density, &own.modulus, &own.young, own.thickness ? &*own.thickness : &own.area}) {
      if (!warnings.empty()) break;
      if (const auto place = missed_place(patch, std::nullopt, *function, true))
        warn("the material", *place);
    }
  }
  for (const PrescribedMotion& motion : model.prescribed_motions) {
    std::optional<Point> place;
    for (const PrescribedMotion::Term& term : motion.terms) {
      for (const Function& function : term.displacement) {
        for (const Side& side : motion.sides)
          place = place ? place : missed_place(domain.patches()[side.patch], side, function, false);
      }
    }
    if (place) warn("the displacement of " + motion.name, *place);
  }
  for (std::size_t i = 0; i < model.loads.size(); ++i) {
    if (model.loads[i].moves()) continue;
    if (const auto warning = thin_load_warning(model, domain, i, 0.0)) warnings.push_back(*warning);
  }
  return warnings;
}

}  // namespace dualdyn
