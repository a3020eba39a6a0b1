#include "stepping/energy_monitor.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include <dualdyn/error.hpp>

#include "message.hpp"

namespace dualdyn {
namespace {

bool is_finite(const Sample& sample) {
  double probe = 0.0;  // stays zero unless a term is infinite or not a number
  for (const Motion& motion : sample.probes) {
    for (int c = 0; c < 3; ++c) probe += 0.0 * motion.acceleration[c];
  }
  for (const Point& force : sample.reactions) probe += 0.0 * (force[0] + force[1] + force[2]);
  if (const auto& energy = sample.energy) {
    probe += 0.0 * (energy->kinetic + energy->strain + energy->work + energy->dissipated);
  }
  return probe == 0.0;
}

}  // namespace

// An unstable leapfrog still keeps its discrete energy: the kinetic part turns negative as the
// strain energy grows. In a stable run the strain energy is at most the total over 1 - ratio².
EnergyMonitor::EnergyMonitor(double step_ratio, double noise)
    : allowance_(100 / std::max(1e-4, 1 - step_ratio * step_ratio)),
      largest_energy_(noise),
      supply_(largest_energy_) {}

void EnergyMonitor::allow(double noise) {
  largest_energy_ = std::max(largest_energy_, noise);
  supply_ = std::max(supply_, noise);
}

void EnergyMonitor::check(Sample& sample) {
  if (!is_finite(sample)) {
    throw NumericalError(message("the results are not finite at t = ", sample.time, " (step ",
                                 sample.step, "); check the size of the loads and the step"));
  }
  if (!sample.energy) return;
  Energy& energy = *sample.energy;
  const double held = std::abs(energy.kinetic) + std::abs(energy.strain);
  const double balance = energy.kinetic + energy.strain + energy.dissipated - energy.work;
  if (!std::exchange(started_, true)) {
    initial_ = balance;
    supply_ += held;
  }
  supply_ += std::abs(energy.work - std::exchange(last_work_, energy.work));
  if (held > allowance_ * supply_ && supply_ > 1e-280) {
    throw NumericalError(message(
        "the solution runs away at t = ", sample.time, " (step ", sample.step, "): it holds ",
        held / supply_,
        " times the energy that was put in; shorten time.step, or choose a symmetric mass"));
  }
  energy.drift = balance - initial_;
  largest_energy_ = std::max(largest_energy_, held + energy.plastic + energy.friction);
  largest_drift_ = std::max(largest_drift_, std::abs(energy.drift));
}

void EnergyMonitor::visit_state(StateVisitor& visit) {
  visit.whole("monitor_started", started_);
  visit("initial_energy", initial_);
  visit("largest_energy", largest_energy_);
  visit("supplied_energy", supply_);
  visit("last_work", last_work_);
  visit("largest_drift", largest_drift_);
}

}  // namespace dualdyn
