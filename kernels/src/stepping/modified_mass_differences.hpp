#pragma once

#include "stepping/integrator.hpp"

namespace dualdyn {

/// The integrator cdm4-mass: central differences with the inverse mass P - P (Δt² K / 12 + C) P,
/// for the curved mass C of the scheme if it has one. It has order 4, and keeps a discrete energy.
/// The forces stay as they are, except that the time factors of loads gain Δt² g̈ / 12.
IntegratorType modified_mass_type();

}  // namespace dualdyn
