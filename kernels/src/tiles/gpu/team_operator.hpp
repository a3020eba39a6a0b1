#pragma once

#include <memory>
#include <vector>

#include "algebra/operator.hpp"
#include "runtime/executor.hpp"
#include "tiles/point_stage.hpp"

namespace dualdyn {

/// The GPU schedule for any geometry: a team per tile, with its contractions in scratch memory.
std::unique_ptr<Operator> make_team_operator(const Executor& executor,
                                             const std::vector<PatchGrid>& patches, Form form,
                                             Precision precision);

}  // namespace dualdyn
