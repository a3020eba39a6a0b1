#pragma once

#include "stepping/integrator.hpp"

namespace dualdyn {

/// The integrator cdm4: central differences with the term Δt⁴ P (f̈ - K a) / 12, which raises them
/// to order 4. That is the same as central differences on a modified stiffness and modified loads,
/// so it keeps a discrete energy too.
IntegratorType modified_equation_type();

}  // namespace dualdyn
