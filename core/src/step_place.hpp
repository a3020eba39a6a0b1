#pragma once

#include <string>

#include "domain.hpp"

namespace dualdyn {

/// Where a wave crosses an element soonest. That place sets the critical step.
struct StepPlace {
  int patch = 0;
  Point position{};
  double crossing_time = 0.0;  ///< the least of a P wave through any element
  std::string
      warning;  ///< empty unless a tiny span or a collapse makes it far sooner than elsewhere
};

/// From a sample of the elements: an even spread, and those of the shortest spans.
StepPlace find_step_place(const Domain& domain);

}  // namespace dualdyn
