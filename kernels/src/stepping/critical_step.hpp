#pragma once

#include <dualdyn/model.hpp>
#include <dualdyn/time_stepping.hpp>

#include "fields/field_algebra.hpp"
#include "forces/dashpots.hpp"

namespace dualdyn {

/// The longest step that is stable for all frequencies up to `omega`.
double critical_step(TimeScheme scheme, double omega, const Damping& damping);

/// The same for central differences with dashpots C, whose force lags by half a step as that of
/// β K does. They are stable while the eigenvalues of P ((Δt² / 4 + β Δt / 2) K + Δt C / 2) stay
/// below 1. `without` is the critical step without them.
double critical_step_with_dashpots(const FieldAlgebra& algebra, Operator& stiffness,
                                   Dashpots& dashpots, InverseMass& inverse_mass, double beta,
                                   double without);

/// A step of central differences that is as far from the limit with K times `stiffening` as `step`
/// is with K.
double stiffened_step(double step, double beta, double stiffening);

}  // namespace dualdyn
