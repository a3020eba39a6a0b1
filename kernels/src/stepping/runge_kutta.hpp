#pragma once

#include "stepping/integrator.hpp"

namespace dualdyn {

/// The integrator rk4: the classical four-stage method on u' = P π, π' = Σ forces - α π. It damps
/// the highest modes a little, which shows as a drift of the energy.
IntegratorType runge_kutta_type();

/// Its longest stable step for frequencies up to `omega` and the mass damping α: √8 / ω if that is
/// 0.
double runge_kutta_limit(double omega, double damping);

}  // namespace dualdyn
