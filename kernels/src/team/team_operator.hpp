#pragma once

#include <memory>
#include <vector>

#include "operators/operator.hpp"
#include "operators/point_law.hpp"
#include "runtime/executor.hpp"

namespace dualdyn {

/// The GPU schedule for any geometry: a team per tile, with its contractions in scratch memory.
std::unique_ptr<Operator> make_team_operator(const Executor& executor,
                                             const std::vector<PatchGrid>& patches, Form form,
                                             Precision precision);

}  // namespace dualdyn
