#include "stepping/stepper.hpp"

#include <algorithm>
#include <utility>

#include <dualdyn/error.hpp>

#include "message.hpp"
#include "obstacles.hpp"
#include "statics/settled_start.hpp"
#include "stepping/properties.hpp"
#include "stepping/run_warnings.hpp"
#include "system/model_forces.hpp"
#include "system/point_stresses.hpp"
#include "system/projection.hpp"
#include "system/variable_states.hpp"

namespace dualdyn {
namespace {

const Model& with_valid_stepping(const Model& model, const TimeStepping& stepping) {
  for (const auto& [key, value] :
       {std::pair{"time.step", stepping.step}, {"time.end", stepping.end}}) {
    if (value && !(*value > 0.0 && std::isfinite(*value)))
      throw InputError(key, message("must be positive and finite, not ", *value));
  }
  integrator_type(stepping.integrator).check(model);
  if (stepping.probe_stresses && stepping.integrator == TimeScheme::rk4)
    throw InputError("output.stresses", "cannot go with the integrator rk4");
  if (stepping.energy_interval < 1)
    throw InputError("output.energy_steps",
                     message("must be at least 1, not ", stepping.energy_interval));
  return model;
}

}  // namespace

Stepper::Stepper(const Model& model, const TimeStepping& stepping, const Execution& execution)
    : system_(with_valid_stepping(model, stepping), execution),
      stepping_(stepping),
      type_(integrator_type(stepping.integrator)) {
  SparseFunctionals probes = probe_functionals(system_.executor(), system_.domain(), model.probes);
  const double end = stepping.end.value_or(HUGE_VAL);
  PrescribedMotions motions(model, system_, stepping.reaction_moments);
  const auto find_limits = [&] {
    forces_ = response_forces(model, system_);
    properties_ = find_properties(system_, forces_, stepping.integrator);
  };
  // The order keeps the peak of memory low. A stiffness with point data is made after the
  // projection has freed its mass. Without point data the fields count, so Lanczos' come first.
  const bool has_point_data = system_.uses(Kernel::tile) || system_.uses(Kernel::reference);
  if (!has_point_data) find_limits();
  Field displacement = project(system_, model.initial.displacement, "initial.displacement",
                               motions.displacement_at(system_.algebra(), 0.0));
  Field momentum = momentum_of(system_, model.initial.velocity, "initial.velocity");
  std::optional<SettledStart> settled;
  if (SettledStart::is_wanted(model))
    settled.emplace(model, system_, execution).settle(motions, displacement);
  if (has_point_data) find_limits();
  clock_.emplace(stepping, properties_.critical_step, model.damping, system_.linear());
  if (!system_.linear())
    clock_->start_with(stiffening_of(displacement, momentum, "initial.displacement"));
  const double step = built_step_ = clock_->step();
  motions.plan_run(model, end, step);
  if (settled) settled->set_going(step, momentum);
  settled.reset();
  for (std::string& warning :
       run_warnings(model, system_.domain(), step, stepping.end, properties_.resolved_frequency))
    properties_.warnings.push_back(std::move(warning));
  if (stepping.step && model.damping.mass * step > 2.5 * most_damping_per_step) {
    properties_.warnings.push_back(message("damping.mass times the step is ",
                                           model.damping.mass * step,
                                           ", too much to follow the decay; shorten time.step"));
  }
  monitor_.emplace(step / properties_.critical_step, energy_noise(displacement));
  sample_.probes.resize(model.probes.size());
  sample_.reactions.resize(model.prescribed_motions.size() + model.contacts.size());
  add_loads(model, system_, end, forces_);
  if ((has_probe_stresses(model) || stepping.probe_stresses) && !model.probes.empty())
    forces_.prepend(make_stress_reader(model.probes, system_));
  integrator_ = type_.make({system_, forces_, std::move(motions), std::move(probes), step,
                            std::move(displacement), std::move(momentum)});
  batch_.emplace(system_.executor(), *integrator_);
  if (!system_.linear()) stiffening_.emplace(integrator_->time_factor_count());
  planned_stiffening_ = stiffening_;
  // After this the executor has met every kernel of a step, and has room for their sums.
  plan_peek();
  run_peek();
  batch_->drain([&](const Level& level, const StepData& data) {
    if (data.sums[StepData::penetration] > 1e-3) report_overlap(model, level, data);
  });
}

void Stepper::report_overlap(const Model& model, const Level& level, const StepData& data) {
  integrator_->read(level, data, true, sample_);
  const auto first = sample_.reactions.end() - static_cast<Index>(model.contacts.size());
  const auto pressed =
      std::max_element(first, sample_.reactions.end(),
                       [](const Point& a, const Point& b) { return norm(a) < norm(b); });
  const std::string key = contact_key(pressed - first);
  const double depth = data.sums[StepData::penetration];
  const std::string text =
      message("the body begins inside the obstacle, by ", std::setprecision(2), depth,
              " times the ", is_shell(model) ? "width" : "thickness", " of an element");
  if (depth > 0.25 && model.initial.equilibrium) {
    throw InputError(key, text +
                              "; check its place. The equilibrium of initial.static leaves out "
                              "contact, so start without it and raise the loads slowly");
  }
  if (depth > 0.25) {
    throw InputError(key, text +
                              "; check its place. A plane's normal points towards the body, and "
                              "a body inside a sphere or a cylinder needs `hollow`");
  }
  properties_.warnings.push_back(key + ": " + text + ", and is pushed out at once");
}

/// `scratch` is any field other than the displacement, and stays as it is.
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
  integrator_->prepare(level, true, batch_->plan(0, level));
}

void Stepper::run_peek() {
  batch_->run(1, [&](const Level& level, const StepData& data) { integrator_->peek(level, data); });
}

void Stepper::refuse_inversion(const Level& level, const StepData& data) const {
  throw NumericalError(message(
      "the solid turns inside out at t = ", level.time, " (step ", level.step,
      "): ", system_.describe_inversion(data.sums[StepData::inversion]),
      ". Check the loads; after a sudden one, shorten time.step; or refine the mesh there"));
}

const Sample& Stepper::sample() {
  read_batch({});
  plan_peek();
  run_peek();
  read_batch({}, true);
  return sample_;
}

const Field& Stepper::velocity() {
  sample();
  return integrator_->velocity();
}

void Stepper::visit_state(StateVisitor& visit) {
  read_batch({});
  clock_->visit_state(visit);
  monitor_->visit_state(visit);
  if (stiffening_) stiffening_->visit_state(visit);
  integrator_->visit_state(visit);
  visit_internal_variables(system_, visit);
}

void Stepper::resume() {
  if (stepping_.end && clock_->time() > *stepping_.end) {
    throw InputError("time.end",
                     message("is ", *stepping_.end, ", but the run has reached ", clock_->time()));
  }
  const double stored = clock_->step();
  clock_->resume();
  integrator_->resume(clock_->step());
  const auto is_stored = [&](double step) { return std::abs(step / stored - 1) < 1e-9; };
  if (!type_.fixed_step || (is_stored(clock_->step()) && is_stored(built_step_))) return;
  throw InputError(
      "time.integrator",
      message(type_.name, " cannot change its step. Give time.step = ", exact_digits(stored),
              " with time.steps, or with an end that it lands on"));
}

}  // namespace dualdyn
