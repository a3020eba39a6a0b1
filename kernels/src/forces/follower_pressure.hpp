#pragma once

#include <memory>

#include "domain.hpp"
#include "forces/force.hpp"
#include "runtime/executor.hpp"

namespace dualdyn {

/// The model's load of this number, as a pressure on the deformed sides: against their present
/// normal, and per present area. The executor must outlive it. `end` is that of the run.
std::unique_ptr<Force> make_follower_pressure(const Executor& executor, const Domain& domain,
                                              const Model& model, std::size_t number, double end);

}  // namespace dualdyn
