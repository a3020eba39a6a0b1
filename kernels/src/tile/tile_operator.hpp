#pragma once

#include <memory>

#include "operators/operator.hpp"
#include "space.hpp"
#include "tile/row_stage.hpp"

namespace dualdyn {

/// The CPU schedule for any geometry: sum factorisation over tiles of elements, with SIMD lanes
/// across neighbouring quadrature points. The space must outlive it.
template <class Real>
std::unique_ptr<Operator> make_tile_operator(const Space& space, const Grid& grid,
                                             std::unique_ptr<RowStage<Real>> row_stage);

}  // namespace dualdyn
