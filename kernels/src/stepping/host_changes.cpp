#include <utility>

#include <dualdyn/error.hpp>

#include "message.hpp"
#include "stepping/stepper.hpp"

// How a Stepper goes on after the calling program has changed its state or its forces.

namespace dualdyn {

void Stepper::set_forces(Solver::Forces forces) {
  if (forces && type_.fixed_step) {
    throw InputError("time.integrator",
                     message(type_.name, " cannot take the forces of a host; use cdm or rk4"));
  }
  // The old ones are not asked again: they may be what has failed, or have lost their data.
  const std::shared_ptr<HostForces> old = host_forces_;
  if (old && clock_->steps_taken() > 0)
    return forces ? old->replace(std::move(forces)) : use_host_forces(nullptr);
  if (old) old->frozen = true;
  try {
    restart([](const Field&, const Field&) {},
            forces ? std::make_shared<HostForces>(system_.algebra(), std::move(forces)) : nullptr);
  } catch (...) {
    if (old) old->frozen = false;
    throw;
  }
}

void Stepper::use_host_forces(const std::shared_ptr<HostForces>& forces) {
  if (forces == host_forces_) return;
  if (forces) forces_.append(forces);
  forces_.remove(host_forces_.get());
  host_forces_ = forces;
}

/// Starts the integrator anew at the present level. If anything throws, all stays as it was.
void Stepper::restart(const Solver::Edit& edit, const std::shared_ptr<HostForces>& forces) {
  const Energy before = *sample().energy;
  const Field displacement = integrator_->displacement();
  const Field velocity = integrator_->velocity();
  const std::shared_ptr<HostForces> old_forces = host_forces_;
  if (!editor_) editor_.emplace(system_);
  try {
    editor_->edit(edit, displacement, velocity);
    const Field momentum_change = editor_->momentum_change();
    const double stiffening =
        stiffening_ ? stiffening_of(displacement, momentum_change, "the new displacement") : 0.0;
    use_host_forces(forces);
    const Level level = clock_->level();
    forces_.ask({level.time, level.behind, displacement, velocity, level.time, level.next_time});
    if (stiffening_) clock_->follow(stiffening);
    plan_peek();
    system_.ranks().check_failures();
    integrator_->restart(clock_->level(), editor_->velocity_change(), momentum_change);
  } catch (...) {
    use_host_forces(old_forces);
    editor_->undo(displacement);
    throw;
  }
  // From here on the host is not called, so nothing of its can fail.
  if (stiffening_) stiffening_.emplace(integrator_->time_factor_count());
  monitor_->allow(energy_noise(displacement));
  if (forces) forces->frozen = true;
  run_peek();
  if (forces) forces->frozen = false;
  batch_->drain([&](const Level& level, const StepData& data) {
    integrator_->read(level, data, true, sample_);
  });
  const Energy& after = *sample_.energy;
  carried_ = before;
  carried_.work += (after.kinetic + after.strain) - (before.kinetic + before.strain);

  // The laws count what they have dissipated from t = 0, and an edit may make them flow.
  carried_.work += after.plastic - before.plastic;
  carried_.dissipated += after.plastic - before.plastic - after.dissipated;
}

}  // namespace dualdyn
