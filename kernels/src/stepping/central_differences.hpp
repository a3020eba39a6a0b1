#pragma once

#include <memory>

#include "stepping/integrator.hpp"

namespace dualdyn {

/// The integrator cdm: the leapfrog on the displacement u at whole steps and the momentum π at half
/// steps,
///
///     π⁺ = π⁻ + Δt (Σ forces(t, u, v⁻) - α (π⁺ + π⁻) / 2),    u ← u + Δt v⁺,
///
/// with the velocity v = P π + Σ ġ L of PrescribedMotions.
IntegratorType central_differences_type();

/// With `fourth_order`, the forces are those of cdm4, and a restart corrects a change of the
/// velocity as the start of cdm4 does.
std::unique_ptr<Integrator> make_central_differences(Start start, bool fourth_order);

}  // namespace dualdyn
