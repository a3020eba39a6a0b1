#pragma once

#include <memory>

#include <dualdyn/field.hpp>
#include <dualdyn/time_stepping.hpp>

#include "fields/sparse_functionals.hpp"
#include "fields/state_visitor.hpp"
#include "forces/host_forces.hpp"
#include "forces/loads.hpp"
#include "system/prescribed_motions.hpp"
#include "system/system.hpp"

namespace dualdyn {

/// What an integrator starts from. It takes over the two fields, which hold the state at t = 0.
struct Start {
  System& system;
  Loads loads;
  PrescribedMotions motions;
  SparseFunctionals probes;
  double step;
  Field displacement;
  Field momentum;
};

/// The time level that a step starts from.
struct Level {
  Index step = 0;
  double time = 0.0;
  double next_time = 0.0;
  double behind = 0.0;  ///< the step that led here
  double ahead = 0.0;
  bool with_energy = false;
  bool with_stiffening = false;
};

/// What a step leaves behind: sums on the device, which start as zeros, and notes on the host.
struct StepData {
  /// The first sums of every integrator; see Readings.
  enum { inversion, stiffening, first_own };

  double* sums;
  double* notes;
};

/// Holds the state and moves it on in time.
///
/// A step only launches kernels. It leaves a record, from which `read` later makes the results of
/// the level that it started from. So the device can be many steps ahead of the host.
class Integrator {
 public:
  virtual ~Integrator() = default;

  virtual Index sum_count() const = 0;
  virtual Index time_factor_count() const = 0;

  /// Writes the notes of a step or a peek. Only this calls the histories, which may fail; it
  /// changes nothing else.
  virtual void prepare(const Level& level, bool of_peek, double* notes) const = 0;

  /// Goes on to the next level. If the forces of a host fail, it stays at this one.
  virtual void step(const Level& level, const StepData& record) = 0;

  /// Leaves the same record, but stays at this level.
  virtual void peek(const Level& level, const StepData& record) = 0;

  /// Fills a sample from a record whose sums are on the host. Records must come in their order.
  virtual void read(const Level& level, const StepData& record, bool of_peek, Sample& sample) = 0;

  virtual const Field& displacement() const = 0;

  /// Of the level of the last peek, which has been read, and which nothing may have followed.
  virtual const Field& velocity() = 0;

  /// Goes on from the displacement as it now is, with other forces of the host, which may be null.
  /// It must follow `velocity`, whose field it may overwrite; the forces must have been evaluated.
  /// Work and dissipation count from zero again. If a history fails, it changes nothing.
  virtual void restart(const Level& level, const Field& velocity_change,
                       const Field& momentum_change, const HostForces* forces) = 0;

  /// From the next step on.
  virtual void drop_forces() = 0;

  /// All records must have been read.
  virtual void visit_state(StateVisitor& visit) = 0;
};

/// Throws InputError if the scheme cannot step the model.
void check_integrator(TimeScheme scheme, const Model& model);

std::unique_ptr<Integrator> make_integrator(TimeScheme scheme, Start start);

}  // namespace dualdyn
