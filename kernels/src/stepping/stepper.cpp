#include "stepping/stepper.hpp"

#include <algorithm>
#include <exception>
#include <utility>

#include <dualdyn/error.hpp>

#include "message.hpp"
#include "validation.hpp"

namespace dualdyn {
namespace {

const Model& with_valid_stepping(const Model& model, const TimeStepping& stepping) {
  for (const auto& [key, value] :
       {std::pair{"time.step", stepping.step}, {"time.end", stepping.end}}) {
    if (value && !(*value > 0.0 && std::isfinite(*value)))
      throw InputError(key, message("must be positive and finite, not ", *value));
  }
  check_integrator(stepping.integrator, model);
  if (stepping.energy_interval < 1)
    throw InputError("output.energy_steps",
                     message("must be at least 1, not ", stepping.energy_interval));
  return model;
}

}  // namespace

Stepper::Stepper(const Model& model, const TimeStepping& stepping, const Execution& execution)
    : system_(with_valid_stepping(model, stepping), stepping.integrator, execution),
      stepping_(stepping) {
  // The order keeps the peak of memory low.
  SparseFunctionals probes = probe_functionals(system_.executor(), system_.domain(), model);
  PrescribedMotions motions(model, system_);
  if (!system_.uses(Kernel::tile) && !system_.uses(Kernel::reference)) system_.properties();
  Field displacement = system_.project(model.initial.displacement, "initial.displacement",
                                       motions.displacement_at(system_.algebra(), 0.0));
  Field momentum = system_.momentum_of(model.initial.velocity, "initial.velocity");
  properties_ = system_.properties();
  clock_.emplace(stepping, properties_.critical_step, model.damping, system_.linear());
  if (!system_.linear())
    clock_->start_with(stiffening_of(displacement, momentum, "initial.displacement"));
  const double step = built_step_ = clock_->step();
  if (stepping.step && model.damping.mass * step > 2.5 * most_damping_per_step) {
    properties_.warnings.push_back(message("damping.mass times the step is ",
                                           model.damping.mass * step,
                                           ", too much to follow the decay; shorten time.step"));
  }
  monitor_.emplace(step / properties_.critical_step, energy_noise(displacement));
  sample_.probes.resize(model.probes.size());
  sample_.reactions.resize(model.prescribed_motions.size());
  integrator_ = make_integrator(
      stepping.integrator, {system_, Loads(model, system_), std::move(motions), std::move(probes),
                            step, std::move(displacement), std::move(momentum)});
  records_.emplace(system_.executor(), *integrator_);
  if (!system_.linear()) lookout_.emplace(integrator_->time_factor_count());
  lookout_ahead_ = lookout_;
  // After this the executor has met every kernel of a step, and has room for their sums.
  plan_peek();
  run_peek();
  records_->drain([](const Level&, const StepData&) {});
}

/// `scratch` stays as it is.
double Stepper::stiffening_of(const Field& displacement, const Field& scratch, const char* key) {
  const Executor& executor = system_.executor();
  const double inversion = executor.largest([&](double* slot) {
    system_.stiffness().add(0.0, displacement, scratch, {nullptr, slot});
  });
  if (inversion > 0.0)
    throw InputError(key, "turns the solid inside out: " + system_.describe_inversion(inversion));
  return executor.largest([&](double* slot) {
    system_.stiffness().add(0.0, displacement, scratch, {nullptr, nullptr, slot});
  });
}

double Stepper::energy_noise(const Field& displacement) const {
  const FieldAlgebra& algebra = system_.algebra();
  const double round_off = properties_.precision == Precision::single_precision ? 1e-7 : 1e-15;
  const Index points = algebra.whole_size() / properties_.components;
  const double mean_mass = properties_.mass / static_cast<double>(points);
  return round_off * std::pow(properties_.omega_max, 2) * mean_mass * algebra.square(displacement) /
         2;
}

void Stepper::plan_peek() {
  Level level = clock_->level();
  level.with_energy = true;
  integrator_->prepare(level, true, records_->plan(0, level));
}

void Stepper::run_peek() {
  records_->run(
      1, [&](const Level& level, const StepData& record) { integrator_->peek(level, record); });
}

/// Returns how many steps make the next batch. It ends with a look at the stiffening, or before a
/// step whose history has failed.
Index Stepper::plan_steps(Index most, double until, std::exception_ptr& failure) {
  if (lookout_) lookout_ahead_ = lookout_;
  for (Index count = 0; count < most; ++count) {
    Level level = clock_->level(count);
    if (level.time + level.ahead / 2 > until) return count;
    level.with_energy = level.step % stepping_.energy_interval == 0;
    level.with_stiffening = lookout_ && lookout_ahead_->is_due(level.step);
    double* notes = records_->plan(count, level);
    try {
      integrator_->prepare(level, false, notes);
    } catch (...) {
      failure = std::current_exception();
      return count;
    }
    if (level.with_stiffening) return count + 1;
    if (lookout_) lookout_ahead_->watch(level.step, notes);
  }
  return most;
}

void Stepper::advance(Index steps, const Solver::Observer& observer, double until) {
  if (steps < 0) throw InputError(message("cannot take ", steps, " steps"));
  const Phase phase(advance_label_);
  const Communicator& ranks = system_.ranks();
  while (steps > 0) {
    std::exception_ptr failure;
    const Index planned = plan_steps(std::min(steps, records_->capacity()), until, failure);
    // All ranks take the steps that each of them can.
    const Index count =
        ranks.alone() ? planned : -static_cast<Index>(ranks.largest(-static_cast<double>(planned)));
    try {
      records_->run(count, [&](const Level& level, const StepData& record) {
        ranks.unchecked([&] { integrator_->step(level, record); });
        if (lookout_) lookout_->watch(level.step, record.notes);
        clock_->tick();
      });
    } catch (...) {
      failure = std::current_exception();
    }
    deliver(observer);
    if (failure) std::rethrow_exception(failure);
    if (planned == 0) return;
    steps -= count;
  }
}

void Stepper::deliver(const Solver::Observer& observer, bool of_peek) {
  // The books are kept to the end of the batch, whatever the observer does.
  std::exception_ptr failure;
  records_->drain([&](const Level& level, const StepData& record) {
    if (const double inversion = record.sums[StepData::inversion]; inversion > 0.0) {
      throw NumericalError(message(
          "the solid turns inside out at t = ", level.time, " (step ", level.step,
          "): ", system_.describe_inversion(inversion),
          ". Check the loads; after a sudden one, shorten time.step; or refine the mesh there"));
    }
    sample_.step = level.step;
    sample_.time = level.time;
    integrator_->read(level, record, of_peek, sample_);
    if (sample_.energy) {
      sample_.energy->work += carried_.work;
      sample_.energy->dissipated += carried_.dissipated;
    }
    monitor_->check(sample_);
    try {
      if (observer && !failure) observer(sample_);
    } catch (...) {
      failure = std::current_exception();
    }
    if (!level.with_stiffening) return;
    lookout_->report(level.step, record.sums[StepData::stiffening]);
    clock_->follow(record.sums[StepData::stiffening]);
  });
  if (failure) std::rethrow_exception(failure);
}

const Sample& Stepper::sample() {
  deliver({});
  plan_peek();
  run_peek();
  deliver({}, true);
  return sample_;
}

const Field& Stepper::velocity() {
  sample();
  return integrator_->velocity();
}

void Stepper::set_forces(Solver::Forces forces) {
  if (forces && stepping_.integrator == TimeScheme::cdm4)
    throw InputError("time.integrator", "cdm4 cannot take the forces of a host; use cdm or rk4");
  // The old ones are not asked again: they may be what has failed, or have lost their data.
  const std::shared_ptr<HostForces> old = host_forces_;
  if (old && clock_->steps_taken() > 0) {
    if (forces) return old->replace(std::move(forces));
    integrator_->drop_forces();
    return host_forces_.reset();
  }
  if (old) old->frozen = true;
  try {
    restart([](const Field&, const Field&) {},
            forces ? std::make_shared<HostForces>(system_.algebra(), std::move(forces)) : nullptr);
  } catch (...) {
    if (old) old->frozen = false;
    throw;
  }
}

void Stepper::restart(const Solver::Edit& edit, const std::shared_ptr<HostForces>& forces) {
  const Energy before = *sample().energy;
  const Field displacement = integrator_->displacement();
  const Field velocity = integrator_->velocity();
  if (!editor_) editor_.emplace(system_);
  try {
    editor_->edit(edit, displacement, velocity);
    const Field momentum_change = editor_->momentum_change();
    const double stiffening =
        lookout_ ? stiffening_of(displacement, momentum_change, "the new displacement") : 0.0;
    if (forces) forces->evaluate(clock_->time(), displacement, velocity);
    if (lookout_) clock_->follow(stiffening);
    plan_peek();
    system_.ranks().check_failures();
    integrator_->restart(clock_->level(), editor_->velocity_change(), momentum_change,
                         forces.get());
  } catch (...) {
    editor_->undo(displacement);
    throw;
  }
  // From here on the host is not called, so nothing of its can fail.
  host_forces_ = forces;
  if (lookout_) lookout_.emplace(integrator_->time_factor_count());
  monitor_->allow(energy_noise(displacement));
  if (forces) forces->frozen = true;
  run_peek();
  if (forces) forces->frozen = false;
  records_->drain([&](const Level& level, const StepData& record) {
    integrator_->read(level, record, true, sample_);
  });
  const Energy& after = *sample_.energy;
  carried_ = before;
  carried_.work += (after.kinetic + after.strain) - (before.kinetic + before.strain);
}

void Stepper::visit_state(StateVisitor& visit) {
  deliver({});
  clock_->visit_state(visit);
  monitor_->visit_state(visit);
  if (lookout_) lookout_->visit_state(visit);
  integrator_->visit_state(visit);
}

void Stepper::resume() {
  if (stepping_.end && clock_->time() > *stepping_.end) {
    throw InputError("time.end",
                     message("is ", *stepping_.end, ", but the run has reached ", clock_->time()));
  }
  const double stored = clock_->step();
  clock_->resume();
  // The modified stiffness and loads of cdm4 hold the step with which they were made.
  const auto is_stored = [&](double step) { return std::abs(step / stored - 1) < 1e-9; };
  if (stepping_.integrator != TimeScheme::cdm4 ||
      (is_stored(clock_->step()) && is_stored(built_step_)))
    return;
  throw InputError("time.integrator",
                   message("cdm4 cannot change its step. Give time.step = ", exact_digits(stored),
                           " with time.steps, or with an end that it lands on"));
}

}  // namespace dualdyn
