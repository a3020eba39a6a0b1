#pragma once

#include <memory>

#include <dualdyn/field.hpp>
#include <dualdyn/time_stepping.hpp>

#include "operators/system.hpp"
#include "stepping/loads.hpp"
#include "stepping/probes.hpp"

namespace dualdyn {

/// What an integrator starts from. It takes over the two fields, which hold the state at t = 0.
struct Start {
  System& system;
  Loads loads;
  Probes probes;
  double step;
  double damping;  ///< α: the damping force is α times the momentum
  Field displacement;
  Field momentum;
};

/// Holds the state and moves it on in time.
///
/// A step from level n also finishes the results of level n. Both methods fill a sample's probes
/// and energies; its step and time say which level that is.
class Integrator {
 public:
  virtual ~Integrator() = default;

  /// Goes on to the next level. The sample has energies at least if they are asked for.
  virtual void step(bool with_energy, Sample& sample) = 0;

  /// Stays at this level. The sample has energies.
  virtual void peek(Sample& sample) = 0;

  virtual const Field& displacement() const = 0;

  /// Of the level of the last peek, which nothing may have followed.
  virtual const Field& velocity() = 0;
};

std::unique_ptr<Integrator> make_integrator(TimeScheme scheme, Start start);

/// The longest step that is stable for all frequencies up to `omega`.
double critical_step(TimeScheme scheme, double omega, double damping);

}  // namespace dualdyn
