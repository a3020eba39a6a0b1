#pragma once

#include "statics/static_solver.hpp"

namespace dualdyn {

/// Makes a displacement that meets the supports balance a load, and returns whether it could.
/// `linear` solves for the small motions of the same body.
bool find_nonlinear_equilibrium(System& system, StaticSolver& linear, const Field& load,
                                const Field& displacement);

/// Whether the tangent stiffness is positive definite. It must be possible to factorise it.
bool is_stable_equilibrium(System& system, const Field& displacement);

}  // namespace dualdyn
