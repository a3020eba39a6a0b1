#include <dualdyn/solver.hpp>

#include <algorithm>
#include <cmath>
#include <utility>

#include <dualdyn/error.hpp>

#include "message.hpp"
#include "stepping/energy_monitor.hpp"
#include "stepping/integrator.hpp"

namespace dualdyn {
namespace {

const Model& with_valid_stepping(const Model& model, const TimeStepping& stepping) {
  for (const auto& [key, value] :
       {std::pair{"time.step", stepping.step}, {"time.end", stepping.end}}) {
    if (value && !(*value > 0.0 && std::isfinite(*value))) {
      throw InputError(key, message("must be positive and finite, not ", *value));
    }
  }
  if (stepping.integrator == TimeScheme::cdm4 && model.damping.mass != 0.0) {
    throw InputError("time.integrator", "cdm4 is for undamped models; use rk4 or cdm");
  }
  if (stepping.energy_interval < 1) {
    throw InputError("output.energy_steps",
                     message("must be at least 1, not ", stepping.energy_interval));
  }
  return model;
}

/// Damping is stable at any step, but the error in a decay grows as (α Δt / 2)².
constexpr double most_damping_per_step = 0.2;

double choose_step(const TimeStepping& stepping, double critical, double damping) {
  const double step =
      stepping.step.value_or(std::min(0.9 * critical, most_damping_per_step / std::abs(damping)));
  if (step > critical) {
    throw InputError("time.step",
                     message(step, " is above the critical step, ", critical,
                             ", so the run would be unstable; shorten it, or leave it out"));
  }
  if (!stepping.end) return step;
  const double count = std::ceil(*stepping.end / step * (1 - 1e-13));
  if (count > 1e15) {
    throw InputError("time.end",
                     message("would take ", count, " steps of ", step, "; check the units"));
  }
  return *stepping.end / count;
}

}  // namespace

class Solver::Implementation {
 public:
  Implementation(const Model& model, const TimeStepping& stepping)
      : system(with_valid_stepping(model, stepping)),
        energy_interval(stepping.energy_interval),
        end(stepping.end) {
    // The order keeps the peak of memory low.
    Probes probes(model, system.space());
    if (system.kernel() == Kernel::kronecker) system.properties();
    const InitialFields& initial = model.initial;
    Field displacement = system.project(initial.displacement, "initial.displacement");
    Field momentum = system.momentum_of(initial.velocity, "initial.velocity");
    properties = system.properties();
    properties.critical_step =
        critical_step(stepping.integrator, properties.omega_max, model.damping.mass);
    step = choose_step(stepping, properties.critical_step, model.damping.mass);
    if (stepping.step && model.damping.mass * step > 2.5 * most_damping_per_step) {
      properties.warnings.push_back(message("damping.mass times the step is ",
                                            model.damping.mass * step,
                                            ", too much to follow the decay; shorten time.step"));
    }
    const double round_off = properties.precision == "single" ? 1e-7 : 1e-15;
    const double mean_mass = properties.mass / static_cast<double>(system.space().points());
    monitor.emplace(step / properties.critical_step,
                    round_off * std::pow(properties.omega_max, 2) * mean_mass *
                        system.algebra().dot(displacement, displacement) / 2);
    sample.probes.resize(probes.size());
    integrator = make_integrator(
        stepping.integrator, {system, Loads(model, system), std::move(probes), step,
                              model.damping.mass, std::move(displacement), std::move(momentum)});
  }

  /// The product may miss the end by round-off.
  double time() const {
    const double product = static_cast<double>(steps_taken) * step;
    return end && std::abs(product - *end) < step / 4 ? *end : product;
  }

  void advance(const Observer& observer) {
    const bool with_energy = steps_taken % energy_interval == 0;
    stamp_sample();
    integrator->step(with_energy, sample);
    ++steps_taken;
    if (!with_energy) sample.energy.reset();
    monitor->check(sample);
    if (observer) observer(sample);
  }

  void peek() {
    stamp_sample();
    integrator->peek(sample);
    monitor->check(sample);
  }

  void stamp_sample() {
    sample.step = steps_taken;
    sample.time = time();
  }

  System system;
  Index energy_interval;
  std::optional<double> end;
  Properties properties;
  double step = 0.0;
  Index steps_taken = 0;
  std::optional<EnergyMonitor> monitor;
  std::unique_ptr<Integrator> integrator;
  Sample sample;
};

Solver::Solver(const Model& model, const TimeStepping& stepping)
    : implementation_(std::make_unique<Implementation>(model, stepping)) {}
Solver::~Solver() = default;
Solver::Solver(Solver&& other) noexcept = default;
Solver& Solver::operator=(Solver&& other) noexcept = default;

const Properties& Solver::properties() const {
  return implementation_->properties;
}
double Solver::step() const {
  return implementation_->step;
}
Index Solver::steps_taken() const {
  return implementation_->steps_taken;
}
double Solver::time() const {
  return implementation_->time();
}
double Solver::energy_error() const {
  return implementation_->monitor->error();
}
ConstField Solver::displacement() const {
  return implementation_->integrator->displacement();
}

void Solver::advance(Index steps, const Observer& observer) {
  static const std::string label = "dualdyn::advance";
  if (steps < 0) throw InputError(message("cannot take ", steps, " steps"));
  const Phase phase(label);
  for (Index i = 0; i < steps; ++i) implementation_->advance(observer);
}

Sample Solver::sample() {
  implementation_->peek();
  return implementation_->sample;
}

ConstField Solver::velocity() {
  implementation_->peek();
  return implementation_->integrator->velocity();
}

}  // namespace dualdyn
