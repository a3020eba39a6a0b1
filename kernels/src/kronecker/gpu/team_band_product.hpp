#pragma once

#include <memory>
#include <vector>

#include "kronecker/band_product.hpp"

namespace dualdyn {

/// The GPU schedule: a team per tile of control points, with the passes in scratch memory.
std::unique_ptr<BandProduct> make_team_band_product(const Executor& executor, const char* label,
                                                    const std::vector<KroneckerSum>& patches);

}  // namespace dualdyn
