#pragma once

#include <vector>

#include "analysis/modes.hpp"

namespace dualdyn {

/// For each mode φ and component: (φᵀ M r)² / φᵀ M φ, where r is the unit translation. Modes of one
/// frequency are first combined so that the first has all their mass along x, the next all that is
/// left along y, and so on. The system must be on one rank.
std::vector<Point> effective_masses(System& system, std::vector<Mode>& modes);

}  // namespace dualdyn
