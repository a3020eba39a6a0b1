#pragma once

#include <optional>
#include <string>
#include <vector>

#include "domain.hpp"

namespace dualdyn {

/// Of supports that move and loads that move, where a run with this step and end may miss what is
/// meant.
std::vector<std::string> run_warnings(const Model& model, const Domain& domain, double step,
                                      std::optional<double> end, double resolved_frequency);

}  // namespace dualdyn
