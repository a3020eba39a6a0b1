#include <algorithm>
#include <exception>

#include <dualdyn/error.hpp>

#include "message.hpp"
#include "stepping/stepper.hpp"

// Steps go in batches. The host evaluates the functions of time for a whole batch, launches its
// steps without waiting, and then reads their results. On one CPU rank a batch is one step.

namespace dualdyn {

void Stepper::advance(Index steps, const Solver::Observer& observer, double until) {
  if (steps < 0) throw InputError(message("cannot take ", steps, " steps"));
  const Phase phase(advance_label_);
  const Communicator& ranks = system_.ranks();
  while (steps > 0) {
    std::exception_ptr failure;
    const Index planned = plan_batch(std::min(steps, batch_->capacity()), until, failure);
    // All ranks take the steps that each of them can.
    const Index count =
        ranks.alone() ? planned : -static_cast<Index>(ranks.largest(-static_cast<double>(planned)));
    try {
      batch_->run(count, [&](const Level& level, const StepData& data) {
        ranks.unchecked([&] { integrator_->step(level, data); });
        if (stiffening_) stiffening_->watch(level.step, data.time_factors);
        clock_->tick();
      });
    } catch (...) {
      failure = std::current_exception();
    }
    read_batch(observer);
    if (failure) std::rethrow_exception(failure);
    if (planned == 0) return;
    steps -= count;
  }
}

/// Returns how many steps make the next batch. It ends with a step that measures the stiffening,
/// since that may change the next one, or before a step whose functions of time have failed.
Index Stepper::plan_batch(Index most, double until, std::exception_ptr& failure) {
  if (stiffening_) planned_stiffening_ = stiffening_;
  for (Index count = 0; count < most; ++count) {
    Level level = clock_->level(count);
    if (level.time + level.ahead / 2 > until) return count;
    level.with_energy = level.step % stepping_.energy_interval == 0;
    level.with_stiffening = stiffening_ && planned_stiffening_->is_due(level.step);
    double* time_factors = batch_->plan(count, level);
    try {
      integrator_->prepare(level, false, time_factors);
    } catch (...) {
      failure = std::current_exception();
      return count;
    }
    if (level.with_stiffening) return count + 1;
    if (stiffening_) planned_stiffening_->watch(level.step, time_factors);
  }
  return most;
}

/// Checks each level of the batch and shows it to the observer. If the observer throws, the energy
/// balance is still kept to the end of the batch.
void Stepper::read_batch(const Solver::Observer& observer, bool of_peek) {
  std::exception_ptr failure;
  batch_->drain([&](const Level& level, const StepData& data) {
    if (data.sums[StepData::inversion] > 0.0) refuse_inversion(level, data);
    sample_.step = level.step;
    sample_.time = level.time;
    sample_.penetration = data.sums[StepData::penetration];
    integrator_->read(level, data, of_peek, sample_);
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
    stiffening_->report(level.step, data.sums[StepData::stiffening]);
    clock_->follow(data.sums[StepData::stiffening]);
  });
  if (failure) std::rethrow_exception(failure);
}

}  // namespace dualdyn
