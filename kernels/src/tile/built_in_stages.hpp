#pragma once

#include <memory>

#include "space.hpp"
#include "tile/row_stage.hpp"

namespace dualdyn {

template <class Real>
std::unique_ptr<RowStage<Real>> stiffness_row_stage(const Space& space);

std::unique_ptr<RowStage<double>> inertia_row_stage(const Space& space);

}  // namespace dualdyn
