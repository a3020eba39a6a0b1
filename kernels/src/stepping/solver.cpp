#include <dualdyn/solver.hpp>

#include <limits>

#include "stepping/stepper.hpp"

namespace dualdyn {

Solver::Solver(const Model& model, const TimeStepping& stepping)
    : stepper_(std::make_unique<Stepper>(model, stepping)) {}
Solver::~Solver() = default;
Solver::Solver(Solver&& other) noexcept = default;
Solver& Solver::operator=(Solver&& other) noexcept = default;

const Properties& Solver::properties() const {
  return stepper_->properties();
}
double Solver::step() const {
  return stepper_->clock().step();
}
Index Solver::steps_taken() const {
  return stepper_->clock().steps_taken();
}
double Solver::time() const {
  return stepper_->clock().time();
}
double Solver::energy_error() const {
  return stepper_->energy_error();
}
ConstField Solver::displacement() const {
  return stepper_->displacement();
}

void Solver::advance(Index steps, const Observer& observer) {
  stepper_->advance(steps, observer);
}

void Solver::advance_to(double time, const Observer& observer) {
  if (!std::isfinite(time)) throw InputError(message("cannot advance to t = ", time));
  stepper_->advance(std::numeric_limits<Index>::max(), observer, time);
}

Sample Solver::sample() {
  return stepper_->sample();
}
ConstField Solver::velocity() {
  return stepper_->velocity();
}

}  // namespace dualdyn
