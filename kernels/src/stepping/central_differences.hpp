#pragma once

#include <functional>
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

/// How an integrator of order 4 changes them.
struct CdmVariant {
  /// Adds to the momentum what the first step needs after the velocity has been changed.
  std::function<void(double step, const Field& velocity_change, const Field& momentum)> start{};
  std::unique_ptr<InverseMass> inverse_mass{};  ///< replaces the system's
  std::function<void(double step)> resume{};    ///< see Integrator::resume
};

std::unique_ptr<Integrator> make_central_differences(Start start, CdmVariant variant = {});

}  // namespace dualdyn
