#pragma once

#include <memory>
#include <vector>

#include "algebra/operator.hpp"
#include "kronecker/band_product.hpp"
#include "runtime/executor.hpp"
#include "tiles/point_stage.hpp"

// The two tuned kernels, in the schedule of the executor. Each takes all its patches in one launch.

namespace dualdyn {

/// Sum factorisation over tiles of elements, for any geometry.
std::unique_ptr<Operator> make_quadrature_operator(const Executor& executor,
                                                   const std::vector<PatchGrid>& patches, Form form,
                                                   Precision precision);

std::unique_ptr<BandProduct> make_band_product(const Executor& executor, const char* label,
                                               const std::vector<KroneckerSum>& patches);

}  // namespace dualdyn
