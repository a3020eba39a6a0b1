#include <dualdyn/solver.hpp>

#include <limits>
#include <utility>

#include "api/embedding.hpp"
#include "stepping/stepper.hpp"

namespace dualdyn {

struct Solver::Inside {
  Inside(const Model& model, const TimeStepping& stepping, const Execution& execution)
      : stepper(model, stepping, execution) {}

  template <class Action>
  void use(const Action& action) {
    guard.pass(stepper.system().ranks(), [&] { action(stepper); });
  }

  Stepper stepper;
  CallGuard guard;
};

Solver::Solver(const Model& model, const TimeStepping& stepping, const Placement& placement)
    : inside_(nullptr, dispose<Inside>) {
  const Execution execution = execution_of(placement);
  execution.ranks->together([&] { inside_.reset(new Inside(model, stepping, execution)); });
}

const Properties& Solver::properties() const {
  return opened(inside_).stepper.properties();
}
double Solver::step() const {
  return opened(inside_).stepper.clock().step();
}
Index Solver::steps_taken() const {
  return opened(inside_).stepper.clock().steps_taken();
}
double Solver::time() const {
  return opened(inside_).stepper.clock().time();
}
double Solver::energy_error() const {
  return opened(inside_).stepper.energy_error();
}
std::vector<Block> Solver::blocks() const {
  return blocks_of(opened(inside_).stepper.system().domain());
}

ConstField Solver::displacement() const {
  require_kokkos();
  return opened(inside_).stepper.displacement();
}

void Solver::advance(Index steps, const Observer& observer) {
  opened(inside_).use([&](Stepper& stepper) { stepper.advance(steps, observer); });
}

void Solver::advance_to(double time, const Observer& observer) {
  opened(inside_).use([&](Stepper& stepper) {
    if (!std::isfinite(time)) throw InputError(message("cannot advance to t = ", time));
    stepper.advance(std::numeric_limits<Index>::max(), observer, time);
  });
}

Sample Solver::sample() {
  Sample sample;
  opened(inside_).use([&](Stepper& stepper) { sample = stepper.sample(); });
  return sample;
}

ConstField Solver::velocity() {
  ConstField velocity;
  opened(inside_).use([&](Stepper& stepper) { velocity = stepper.velocity(); });
  return velocity;
}

void Solver::edit_state(const Edit& edit) {
  opened(inside_).use([&](Stepper& stepper) {
    if (!edit) throw InputError("the edit of the state is an empty function");
    stepper.edit_state(edit);
  });
}

void Solver::set_forces(Forces forces) {
  opened(inside_).use([&](Stepper& stepper) { stepper.set_forces(std::move(forces)); });
}

}  // namespace dualdyn
