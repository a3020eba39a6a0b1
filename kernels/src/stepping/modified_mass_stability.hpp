#pragma once

#include "forces/force_list.hpp"
#include "system/rest_state.hpp"

namespace dualdyn {

/// The τ of the inverse mass P - P (τ K + C) P of cdm4-mass. Its part β Δt / 2 makes up for the lag
/// of stiffness damping.
inline double modification_time(const ForceList& forces, double step) {
  return step * (forces.traits().stiffening * step / 12 + forces.damping().stiffness / 2);
}

/// The critical step of cdm4-mass.
double modified_mass_limit(const RestState& rest, ForceList& forces);

}  // namespace dualdyn
