#pragma once

#include <dualdyn/time_stepping.hpp>

#include "algebra/operator.hpp"
#include "fields/state_visitor.hpp"
#include "forces/time_factor.hpp"

namespace dualdyn {

/// The state at which the forces are wanted.
struct ForceState {
  double time;
  double step_behind;  ///< the step that led to this time
  const Field& displacement;
  const Field& velocity;  ///< may be empty unless a force needs it
  /// The step that leads on from the time, or that it is a stage of. Only `ask` needs it.
  double step_begin = 0.0;
  double step_end = 0.0;
  bool is_stage = false;
  // Only central differences give the rest.
  double step_ahead = 0.0;
  bool commits = false;                     ///< whether `commit` will follow
  const Field* earlier_velocity = nullptr;  ///< that of a step before, if a force needs it

  Increment increment() const { return {step_behind, commits}; }
};

/// The slots on the device to which a force adds its power, for the energy balance.
struct PowerSums {
  double* work;  ///< for force · velocity, if the force drives the body from outside
  double* loss;  ///< for -force · velocity, if it damps the body
};

/// All that the forces measure while they are added.
struct ForceSums {
  Readings readings;  ///< of the internal force
  PowerSums power;    ///< with the velocity of the ForceState
  /// A force Σ g(t) F does not find its power. It adds each F · `multiplied` to one of these slots,
  /// and the integrator makes the work from them and from the time factors g.
  double* products;
  const Field& multiplied;
  double* own = nullptr;          ///< the slots that a force has asked for, and later reads itself
  double* penetration = nullptr;  ///< rises to Sample::penetration
};

/// A time level, as the host reads its sums.
struct ReadLevel {
  bool is_first;  ///< of the run
  double behind;
  double ahead;
  bool of_peek;  ///< if so, reading must change nothing
  const double* time_factors;
  Sample* sample;  ///< for what a force reports beyond its energy
};

/// What a force adds to the energy balance at a level.
struct HeldEnergy {
  double stored = 0.0;  ///< beyond the reading of the internal force
  double lost = 0.0;    ///< in the step behind
  double work = 0.0;    ///< likewise, that it has done from outside

  // For the Energy's members of these names.
  double friction = 0.0;
  double contact = 0.0;

  HeldEnergy operator+(const HeldEnergy& other) const {
    return {stored + other.stored, lost + other.lost, work + other.work, friction + other.friction,
            contact + other.contact};
  }
};

/// One term of the right-hand side of π' = Σ forces. Integrators reach it through a ForceList.
///
/// A step calls `prepare`, `ask`, `add`, `add_power` and `commit`, in this order. Only the first
/// two may throw, and only a moving load allocates. Sampling calls all but `commit`, so only that,
/// or an `add` whose state `commits`, may change what a later step depends on.
class Force {
 public:
  /// Which of the optional members below a force has.
  struct Traits {
    Index time_factors = 0;       ///< for `prepare`
    bool asks_host = false;       ///< for `ask`
    bool needs_velocity = false;  ///< for `add_power`
    bool has_memory = false;      ///< for `commit` and `recall`; it needs the velocity too
    bool limits_step = false;     ///< for `add_tangent`
    bool reports_work = false;    ///< whether a checkpoint must keep its power of the last step
    bool needs_earlier_velocity = false;  ///< in the ForceState
    Index sums = 0;                       ///< for `read`
    double stiffening = 1.0;    ///< bounds the internal force's stiffness, over the system's
    double viscous_time = 0.0;  ///< the stiffness damping that bounds its own viscosity
  };

  explicit Force(const Traits& traits) : traits_(traits) {}
  virtual ~Force() = default;

  const Traits& traits() const { return traits_; }

  /// Evaluates its functions of time on the host, possibly many steps ahead of the device.
  virtual void prepare(const LoadTime& /*time*/, double* /*time_factors*/) const {}

  /// Calls the host's code, before the step has changed the state.
  virtual void ask(const ForceState& /*state*/) {}

  /// out += scale · force
  virtual void add(const ForceState& state, const double* time_factors, double scale,
                   const Field& out, const ForceSums& sums) = 0;

  /// Adds the power of the force of the last `add` with another velocity.
  virtual void add_power(const Field& /*velocity*/, const PowerSums& /*power*/) const {}

  /// Remembers the last `add` as the previous step.
  virtual void commit() {}

  /// Remembers a previous step with this displacement, at a start or after an edit of the state.
  virtual void recall(const Field& /*displacement*/) {}

  /// Takes this displacement for the one that the body has had since long before t = 0, in place
  /// of any that it was given before. `scratch` is another field, and stays as it is.
  virtual void begin(const Field& /*displacement*/, const Field& /*scratch*/) {}

  /// Takes its own sums of a level on the host. The levels come in their order.
  virtual HeldEnergy read(const ReadLevel& /*level*/, const double* /*sums*/) { return {}; }

  /// For the step limit: out += scale · (K + gain · C) in, and inᵀ (K + gain · C) in goes to the
  /// slot `energy`. K and C bound the force's stiffness and damping, beyond those of the internal
  /// force.
  virtual void add_tangent(double /*scale*/, double /*gain*/, const Field& /*in*/,
                           const Field& /*out*/, double* /*energy*/) {}

  /// Shows a checkpoint what it remembers.
  virtual void visit_state(StateVisitor& /*visit*/) {}

 protected:
  Traits traits_;
};

}  // namespace dualdyn
