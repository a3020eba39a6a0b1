#pragma once

#include <memory>
#include <vector>

#include "algebra/operator.hpp"
#include "runtime/executor.hpp"
#include "tiles/point_stage.hpp"

namespace dualdyn {

/// The CPU schedule for any geometry: sum factorisation over tiles of elements, with SIMD lanes
/// across neighbouring quadrature points.
std::unique_ptr<Operator> make_tile_operator(const Executor& executor,
                                             const std::vector<PatchGrid>& patches, Form form,
                                             Precision precision);

}  // namespace dualdyn
