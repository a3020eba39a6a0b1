#pragma once

#include <memory>

#include "operators/operator.hpp"
#include "space.hpp"

namespace dualdyn {

/// P = diag(d) S̄ diag(d), with S̄ the duals after each component's supports, in one fused sweep.
std::unique_ptr<InverseMass> make_dual_mass(const Space& space, const Field& diagonal);

}  // namespace dualdyn
