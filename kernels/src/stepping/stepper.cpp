#include "stepping/stepper.hpp"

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

  Gauges probes = probe_gauges(system_.executor(), system_.domain(), model);
  Drives drives(model, system_);
  if (!system_.uses(Kernel::tile) && !system_.uses(Kernel::reference)) system_.properties();
  Field displacement = system_.project(model.initial.displacement, "initial.displacement",
                                       drives.displacement_at(system_.algebra(), 0.0));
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
      stepping.integrator, {system_, Loads(model, system_), std::move(drives), std::move(probes),
                            step, std::move(displacement), std::move(momentum)});
  records_.emplace(system_.executor(), *integrator_);
  if (!system_.linear()) lookout_.emplace(integrator_->notes_per_record());
  // After this the executor has met every kernel of a step, and has room for their sums.
  add_peek();
  records_->drain([](const Level&, const StepRecord&) {});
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

void Stepper::add_peek() {
  Level level = clock_->level();
  level.with_energy = true;
  records_->add(level, [&](const StepRecord& record) { integrator_->peek(level, record); });
}

void Stepper::advance(Index steps, const Solver::Observer& observer, double until) {
  if (steps < 0) throw InputError(message("cannot take ", steps, " steps"));
  const Phase phase(advance_label_);
  const Communicator& ranks = system_.ranks();
  ranks.roll_call();
  for (Index i = 0; i < steps; ++i) {
    Level level = clock_->level();
    if (level.time + level.ahead / 2 > until) break;
    level.with_energy = level.step % stepping_.energy_interval == 0;
    level.with_stiffening = lookout_ && lookout_->is_due(level.step);
    try {
      records_->add(level, [&](const StepRecord& record) {
        ranks.in_haste([&] { integrator_->step(level, record); });
        if (lookout_) lookout_->watch(level.step, record.notes);
      });
    } catch (...) {
      deliver(observer);  // the steps before this one
      throw;
    }
    clock_->tick();
    if (!records_->full() && !level.with_stiffening) continue;
    deliver(observer);
    ranks.roll_call();  // an observer may have failed
  }
  deliver(observer);
}

void Stepper::deliver(const Solver::Observer& observer, bool of_peek) {
  // The books are kept to the end of the batch, whatever the observer does.
  std::exception_ptr failure;
  records_->drain([&](const Level& level, const StepRecord& record) {
    if (const double inversion = record.sums[StepRecord::inversion]; inversion > 0.0) {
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
    lookout_->report(level.step, record.sums[StepRecord::stiffening]);
    clock_->follow(record.sums[StepRecord::stiffening]);
  });
  if (failure) std::rethrow_exception(failure);
}

const Sample& Stepper::sample() {
  deliver({});
  add_peek();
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
  Field momentum_change;
  try {
    editor_->edit(edit, displacement, velocity);
    momentum_change = editor_->momentum_change();
    const double stiffening =
        lookout_ ? stiffening_of(displacement, momentum_change, "the new displacement") : 0.0;
    if (forces) forces->evaluate(clock_->time(), displacement, velocity);
    if (lookout_) clock_->follow(stiffening);
  } catch (...) {
    editor_->undo(displacement);
    throw;
  }
  integrator_->restart(clock_->level(), editor_->velocity_change(), momentum_change, forces.get());
  host_forces_ = forces;
  if (lookout_) lookout_.emplace(integrator_->notes_per_record());
  monitor_->allow(energy_noise(displacement));
  add_peek();
  records_->drain([&](const Level& level, const StepRecord& record) {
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
