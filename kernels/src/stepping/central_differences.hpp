#pragma once

#include <memory>

#include "stepping/integrator.hpp"

namespace dualdyn {

/// The leapfrog on the displacement u at whole steps and the momentum π at half steps:
///
///     π⁺ = π⁻ + Δt (f - f_int - β ḟ_int - C v⁻ - α (π⁺ + π⁻) / 2),    u ← u + Δt v⁺,
///
/// with the velocity v = P π + Σ ġ L, and ḟ_int the change of f_int over the last step: K v⁻ if
/// that is linear. `modified_stiffness` replaces f_int if it is given.
std::unique_ptr<Integrator> make_central_differences(
    Start start, std::unique_ptr<Operator> modified_stiffness = nullptr);

}  // namespace dualdyn
