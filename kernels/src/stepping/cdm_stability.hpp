#pragma once

#include "forces/force_list.hpp"
#include "system/rest_state.hpp"

// Central differences are stable while the eigenvalues of P ((Δt² / 4 + β Δt / 2) K + Δt C / 2)
// stay below 1, for the stiffness damping β and the matrix C of other damping forces. Both of those
// lag by half a step.

namespace dualdyn {

/// That of P (of_stiffness · K + of_damping · C), for the damping C of the forces.
double largest_damped_eigenvalue(const RestState& rest, ForceList& forces,
                                 InverseMass& inverse_mass, double of_stiffness, double of_damping);

/// Throws InputError if a force limits the step and the mass is not symmetric.
double cdm_critical_step(const RestState& rest, ForceList& forces);

/// A step that is as far from the limit with K times `stiffening` as `step` is with K.
double stiffened_step(double step, double beta, double stiffening);

}  // namespace dualdyn
