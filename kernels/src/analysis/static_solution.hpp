#pragma once

#include "operators/system.hpp"

namespace dualdyn {

/// Solves K u = f(time) by conjugate gradients. The system must have plain test functions. Throws
/// InputError if the supports leave a rigid motion free.
Field static_solution(const Model& model, System& system, double time);

}  // namespace dualdyn
