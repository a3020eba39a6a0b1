#include "stepping/stepper.hpp"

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
  const FieldAlgebra& algebra = system_.algebra();
  Gauges probes = probe_gauges(system_.executor(), system_.domain(), model);
  Drives drives(model, system_);
  if (!system_.uses(Kernel::tile) && !system_.uses(Kernel::reference)) system_.properties();
  Field displacement = system_.project(model.initial.displacement, "initial.displacement",
                                       drives.displacement_at(algebra, 0.0));
  Field momentum = system_.momentum_of(model.initial.velocity, "initial.velocity");
  properties_ = system_.properties();
  clock_.emplace(stepping, properties_.critical_step, model.damping, system_.linear());
  if (!system_.linear()) look_at_start(displacement, momentum);
  const double step = built_step_ = clock_->step();
  if (stepping.step && model.damping.mass * step > 2.5 * most_damping_per_step) {
    properties_.warnings.push_back(message("damping.mass times the step is ",
                                           model.damping.mass * step,
                                           ", too much to follow the decay; shorten time.step"));
  }
  const double round_off = properties_.precision == Precision::single_precision ? 1e-7 : 1e-15;
  const double mean_mass = properties_.mass / static_cast<double>(system_.domain().points());
  monitor_.emplace(step / properties_.critical_step,
                   round_off * std::pow(properties_.omega_max, 2) * mean_mass *
                       algebra.dot(displacement, displacement) / 2);
  sample_.probes.resize(model.probes.size());
  sample_.reactions.resize(model.prescribed_motions.size());
  integrator_ = make_integrator(
      stepping.integrator, {system_, Loads(model, system_), std::move(drives), std::move(probes),
                            step, std::move(displacement), std::move(momentum)});
  records_.emplace(system_.executor(), *integrator_);
  if (!system_.linear()) lookout_.emplace(integrator_->notes_per_record());
  // After this the executor has met every kernel of a step, and has room for their sums.
  Level level = clock_->level();
  level.with_energy = true;
  records_->add(level, [&](const StepRecord& record) { integrator_->peek(level, record); });
  records_->drain([](const Level&, const StepRecord&) {});
}

void Stepper::look_at_start(const Field& displacement, const Field& scratch) {
  const Executor& executor = system_.executor();
  const double inversion = executor.total([&](double* slot) {
    system_.stiffness().add(0.0, displacement, scratch, {nullptr, slot});
  });
  if (inversion > 0.0)
    throw InputError("initial.displacement",
                     "turns the solid inside out: " + system_.describe_inversion(inversion));
  clock_->start_with(executor.total([&](double* slot) {
    system_.stiffness().add(0.0, displacement, scratch, {nullptr, nullptr, slot});
  }));
}

void Stepper::advance(Index steps, const Solver::Observer& observer, double until) {
  if (steps < 0) throw InputError(message("cannot take ", steps, " steps"));
  const Phase phase(advance_label_);
  try {
    for (Index i = 0; i < steps; ++i) {
      Level level = clock_->level();
      if (level.time + level.ahead / 2 > until) break;
      level.with_energy = level.step % stepping_.energy_interval == 0;
      level.with_stiffening = lookout_ && lookout_->is_due(level.step);
      records_->add(level, [&](const StepRecord& record) {
        integrator_->step(level, record);
        if (lookout_) lookout_->watch(level.step, record.notes);
      });
      clock_->tick();
      if (records_->full() || level.with_stiffening) deliver(observer);
    }
  } catch (const NumericalError&) {
    deliver(observer);  // the steps before the one that failed
    throw;
  }
  deliver(observer);
}

void Stepper::deliver(const Solver::Observer& observer, bool of_peek) {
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
    monitor_->check(sample_);
    if (observer) observer(sample_);
    if (!level.with_stiffening) return;
    lookout_->report(level.step, record.sums[StepRecord::stiffening]);
    clock_->follow(record.sums[StepRecord::stiffening]);
  });
}

const Sample& Stepper::sample() {
  deliver({});
  Level level = clock_->level();
  level.with_energy = true;
  records_->add(level, [&](const StepRecord& record) { integrator_->peek(level, record); });
  deliver({}, true);
  return sample_;
}

const Field& Stepper::velocity() {
  sample();
  return integrator_->velocity();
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
