#pragma once

#include <memory>

#include <dualdyn/field.hpp>
#include <dualdyn/time_stepping.hpp>

#include "fields/sparse_functionals.hpp"
#include "fields/state_visitor.hpp"
#include "forces/force_list.hpp"
#include "system/prescribed_motions.hpp"
#include "system/rest_state.hpp"

namespace dualdyn {

/// What an integrator starts from. It takes over the two fields, which hold the state at t = 0. The
/// system and the forces must outlive it.
struct Start {
  System& system;
  ForceList& forces;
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
  double ahead = 0.0;   ///< the step that leads on
  bool with_energy = false;
  bool with_stiffening = false;
};

/// The numbers that belong to one step.
struct StepData {
  /// The first sums of every integrator; see Readings and ForceSums.
  enum { inversion, stiffening, penetration, first_own };

  double* sums;          ///< on the device; they start as zeros, and the step adds to them
  double* time_factors;  ///< on the host, from Integrator::prepare
};

/// Holds the state and moves it on in time.
///
/// A step only launches kernels. It leaves sums, from which `read` later makes the results of the
/// level that it started from. So the device can be many steps ahead of the host.
class Integrator {
 public:
  virtual ~Integrator() = default;

  /// The sizes of a StepData.
  virtual Index sum_count() const = 0;
  virtual Index time_factor_count() const = 0;

  /// Writes the time factors of a step or a peek. Only this calls the user's functions of time,
  /// which may fail; it changes nothing else.
  virtual void prepare(const Level& level, bool of_peek, double* time_factors) const = 0;

  /// Goes on to the next level. If the forces of a host fail, it stays at this one.
  virtual void step(const Level& level, const StepData& data) = 0;

  /// Leaves the same sums as a step, but stays at this level.
  virtual void peek(const Level& level, const StepData& data) = 0;

  /// Fills a sample from sums that are on the host. The steps must come in their order.
  virtual void read(const Level& level, const StepData& data, bool of_peek, Sample& sample) = 0;

  virtual const Field& displacement() const = 0;

  /// The velocity at the level of the last peek. That must have been read, and nothing may have
  /// followed it.
  virtual const Field& velocity() = 0;

  /// Goes on from the displacement and the forces as they now are. It must follow `velocity`, whose
  /// field it may overwrite, and ForceList::ask. Work and dissipation count from zero again. If a
  /// function of time fails, it changes nothing.
  virtual void restart(const Level& level, const Field& velocity_change,
                       const Field& momentum_change) = 0;

  /// After a checkpoint has been read: the steps from now on have this length.
  virtual void resume(double /*step*/) {}

  /// Visits the state of the forces too. All steps must have been read.
  virtual void visit_state(StateVisitor& visit) = 0;
};

/// What the rest of the library knows of a kind of integrator.
struct IntegratorType {
  const char* name;

  /// Throws InputError if it cannot step the model.
  void (*check)(const Model& model);

  /// The longest step that is stable at rest.
  double (*critical_step)(const RestState& rest, ForceList& forces);

  /// The whole fields that it holds for the model, beside those of the forces.
  double (*field_count)(const Model& model);

  std::unique_ptr<Integrator> (*make)(Start start);

  /// Whether the step is built into its operators. It can then neither change the step, nor take
  /// the forces of a host.
  bool fixed_step = false;

  /// Whether it corrects for the curved mass itself. Its RestState then has the uncorrected mass.
  bool corrects_mass = false;
};

IntegratorType integrator_type(TimeScheme scheme);

void require_linear_model(const Model& model);

/// The check of an integrator that takes only linear solids, loads and mass damping.
void require_plain_linear_model(const Model& model);

}  // namespace dualdyn
