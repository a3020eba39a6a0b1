#pragma once

#include <array>
#include <vector>

#include "topology.hpp"

namespace dualdyn {

/// Refinement::span_parts for elements no longer than `size`. Spans that run along each other on an
/// interface get the same number. Throws InputError if one would need more than 1e9.
std::vector<std::array<std::vector<Index>, 3>> parts_for_size(const std::vector<Patch>& patches,
                                                              const Topology& topology,
                                                              double size);

}  // namespace dualdyn
