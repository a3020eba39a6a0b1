#pragma once

#include <optional>
#include <vector>

#include "domain.hpp"

namespace dualdyn {

/// The patch and the parameter of each position; nothing for one outside the body. It is fastest if
/// each lies near the one before.
std::vector<std::optional<Location>> find_all(const Domain& domain,
                                              const std::vector<Point>& positions);

}  // namespace dualdyn
