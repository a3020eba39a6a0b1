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
  /// A restart that changes the velocity by v adds -Δt² K v over this number to the momentum;
  /// nothing if it is 0.
  int start_divisor = 0;
  std::unique_ptr<InverseMass> inverse_mass{};  ///< replaces the system's
  std::function<void(double step)> resume{};    ///< see Integrator::resume
};

std::unique_ptr<Integrator> make_central_differences(Start start, CdmVariant variant = {});

}  // namespace dualdyn
