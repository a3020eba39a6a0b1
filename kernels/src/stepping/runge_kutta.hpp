#pragma once

#include <memory>

#include "stepping/integrator.hpp"

namespace dualdyn {

/// The classical four-stage method on u' = P π, π' = f - K u - α π. It damps the highest modes a
/// little, which shows as a drift of the energy.
std::unique_ptr<Integrator> make_runge_kutta(Start start);

}  // namespace dualdyn
