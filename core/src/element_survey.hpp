#pragma once

#include <array>
#include <optional>
#include <vector>

#include "cell.hpp"
#include "space.hpp"

namespace dualdyn {

/// Where Gauss points may misjudge a field, on a whole patch or on one of its sides.
struct ElementSurvey {
  const Space* patch = nullptr;
  std::optional<Side> side;
  std::vector<Cell> rough;     ///< the elements in which it is not smooth
  std::optional<Cell> active;  ///< whole elements that hold all that is not negligible
  double least_mean = 0.0;     ///< of its magnitude, over the parameters
  Cell all;
};

enum class Roughness {
  gross,  ///< jumps, kinks, and peaks that the Gauss points may miss altogether
  any     ///< also peaks and oscillations that they integrate with few digits
};

ElementSurvey survey_elements(const Space& patch, const std::optional<Side>& side,
                              const VectorFunction& field, Roughness sought);

/// One survey for each of the `sides`, or for each patch if there are none.
std::vector<ElementSurvey> survey_regions(const std::vector<Space>& patches,
                                          const std::vector<Side>& sides,
                                          const VectorFunction& field, Roughness sought);

/// degree + 1 Gauss points on each element of a cell, and one point where it is flat.
std::array<Rule, 3> gauss_rules_on(const Space& space, const Cell& cell);

}  // namespace dualdyn
