#include "element_survey.hpp"

#include <algorithm>
#include <utility>

namespace dualdyn {
namespace {

/// What n Gauss points integrate to about 1e-4, in radians per point.
constexpr double phase_per_point = 0.75;

class Surveyor {
 public:
  Surveyor(const Space& patch, const std::optional<Side>& side, const VectorFunction& field,
           Roughness sought)
      : patch_(patch.patch()), field_(field), sought_(sought) {
    survey_.patch = &patch;
    survey_.side = side;
    for (int d = 0; d < patch.dimension(); ++d) {
      const KnotVector& knots = patch.knots()[d];
      if (side && side->direction == d) {
        breaks_[d].assign(2, side->upper ? knots.back() : knots.front());
        continue;
      }
      breaks_[d] = knots.breaks();
      all_.end[d] = static_cast<Index>(breaks_[d].size()) - 1;
      most_phase_ = std::min(most_phase_, phase_per_point * (knots.degree() + 1));
    }
  }

  ElementSurvey run() {
    survey_.all = cell_of(all_);
    visit(all_);
    for (const auto& [cell, range] : candidates_) {
      const double negligible = sought_ == Roughness::gross ? 1e-6 : 1e-9;
      if (!(range * cell.share_of(survey_.all) > negligible * survey_.least_mean)) continue;
      survey_.rough.push_back(cell);
      activate(cell);
    }
    for (const auto& [cell, largest] : loaded_) {
      if (largest > 1e-12 * std::min(peak_, 1e6 * survey_.least_mean)) activate(cell);
    }
    return std::move(survey_);
  }

 private:
  Cell cell_of(const Box& elements) const {
    Cell cell;
    for (int d = 0; d < 3; ++d) {
      cell.from[d] = breaks_[d][elements.begin[d]];
      cell.to[d] = breaks_[d][elements.end[d]];
    }
    return cell;
  }

  void visit(const Box& elements) {
    const Cell cell = cell_of(elements);
    const Variation found = variation_on(field_, patch_, cell);
    const bool smooth = cell.from == cell.to ||
                        found.is_smooth((sought_ == Roughness::gross ? 4 : 1) * most_phase_);
    if (smooth || elements.count() == 1) {
      survey_.least_mean += found.low * cell.share_of(survey_.all);
      peak_ = std::max(peak_, found.high);
      if (found.high > 0.0) loaded_.emplace_back(cell, found.high);
      if (!smooth) candidates_.emplace_back(cell, found.high - found.low);
      return;
    }
    const Index3 size = elements.size();
    const auto d = std::max_element(size.begin(), size.end()) - size.begin();
    Box lower = elements;
    Box upper = elements;
    lower.end[d] = upper.begin[d] = elements.begin[d] + size[d] / 2;
    visit(lower);
    visit(upper);
  }

  void activate(const Cell& cell) {
    Cell active = survey_.active.value_or(cell);
    for (int d = 0; d < 3; ++d) {
      active.from[d] = std::min(active.from[d], cell.from[d]);
      active.to[d] = std::max(active.to[d], cell.to[d]);
    }
    survey_.active = active;
  }

  const Patch& patch_;
  const VectorFunction& field_;
  Roughness sought_;
  std::array<std::vector<double>, 3> breaks_{{{0.0, 0.0}, {0.0, 0.0}, {0.0, 0.0}}};
  Box all_;
  double most_phase_ = HUGE_VAL;
  double peak_ = 0.0;
  std::vector<std::pair<Cell, double>> candidates_;  // rough elements, with the field's range
  std::vector<std::pair<Cell, double>> loaded_;      // boxes of elements, with its largest size
  ElementSurvey survey_;
};

}  // namespace

ElementSurvey survey_elements(const Space& patch, const std::optional<Side>& side,
                              const VectorFunction& field, Roughness sought) {
  return Surveyor(patch, side, field, sought).run();
}

std::vector<ElementSurvey> survey_regions(const std::vector<Space>& patches,
                                          const std::vector<Side>& sides,
                                          const VectorFunction& field, Roughness sought) {
  std::vector<ElementSurvey> surveys;
  surveys.reserve(sides.empty() ? patches.size() : sides.size());
  for (const Side& side : sides)
    surveys.push_back(survey_elements(patches[side.patch], side, field, sought));
  for (std::size_t i = 0; sides.empty() && i < patches.size(); ++i)
    surveys.push_back(survey_elements(patches[i], std::nullopt, field, sought));
  return surveys;
}

std::array<Rule, 3> gauss_rules_on(const Space& space, const Cell& cell) {
  std::array<Rule, 3> rules;
  for (int d = 0; d < space.dimension(); ++d) {
    const std::vector<double>& knots = space.knots()[d].knots();
    std::vector<double> breaks(std::lower_bound(knots.begin(), knots.end(), cell.from[d]),
                               std::upper_bound(knots.begin(), knots.end(), cell.to[d]));
    breaks.erase(std::unique(breaks.begin(), breaks.end()), breaks.end());
    rules[d] = cell.width(d) > 0.0 ? gauss_rule(breaks, space.knots()[d].degree() + 1)
                                   : Rule{{cell.from[d]}, {1.0}};
  }
  return rules;
}

}  // namespace dualdyn
