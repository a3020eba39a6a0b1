#pragma once

#include <deque>

#include "forces/force_list.hpp"
#include "forces/loads.hpp"
#include "forces/moving_loads.hpp"
#include "system/system.hpp"

// The forces that a model asks for. The system must outlive them.

namespace dualdyn {

/// The forces with which the body answers its own motion: the internal force, damping, dashpots and
/// contact. They alone decide the step limit.
ForceList response_forces(const Model& model, System& system);

/// The loads and ground motions outside a time loop. It refuses a pressure that follows the body.
class LoadsAtRest {
 public:
  LoadsAtRest(const Model& model, const System& system);

  /// out += scale · their forces at this time
  void add_at(double time, double scale, const Field& out) const;

 private:
  Loads fixed_;
  std::deque<MovingLoad> moving_;
};

/// Completes such a list with the model's loads and ground motions, for a run with this end.
void add_loads(const Model& model, const System& system, double end, ForceList& forces);

/// What the memory estimate needs to know of the whole list, before it is made.
struct ForceNeeds {
  double fields = 0.0;  ///< the whole fields that the forces hold
  bool velocity = false;
};
ForceNeeds force_needs(const Model& model);

/// The loads that act on the whole body, and so hold a field each.
double body_load_count(const Model& model);

}  // namespace dualdyn
