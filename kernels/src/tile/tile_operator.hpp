#pragma once

#include <memory>
#include <vector>

#include "operators/operator.hpp"
#include "operators/point_law.hpp"
#include "runtime/executor.hpp"

namespace dualdyn {

/// The CPU schedule for any geometry: sum factorisation over tiles of elements, with SIMD lanes
/// across neighbouring quadrature points.
std::unique_ptr<Operator> make_tile_operator(const Executor& executor,
                                             const std::vector<PatchGrid>& patches, Form form,
                                             Precision precision);

}  // namespace dualdyn
