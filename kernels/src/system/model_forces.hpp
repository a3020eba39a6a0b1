#pragma once

#include "forces/force_list.hpp"
#include "forces/loads.hpp"
#include "system/system.hpp"

// The forces that a model asks for. The system must outlive them.

namespace dualdyn {

/// The forces with which the body answers its own motion: the internal force, damping and dashpots.
/// They alone decide the step limit.
ForceList response_forces(const Model& model, System& system);

Loads loads_of(const Model& model, const System& system);

/// Completes such a list with the model's loads and ground motions.
void add_loads(const Model& model, const System& system, ForceList& forces);

/// What the memory estimate needs to know of the whole list, before it is made.
struct ForceNeeds {
  double fields = 0.0;  ///< the whole fields that the forces hold
  bool velocity = false;
};
ForceNeeds force_needs(const Model& model);

/// The loads that act on the whole body, and so hold a field each.
double body_load_count(const Model& model);

}  // namespace dualdyn
