#include "forces/moving_loads.hpp"

#include "fields/load_integrals.hpp"
#include "validation.hpp"

namespace dualdyn {

MovingLoad::MovingLoad(const Executor& executor, const Domain& domain, const Model& model,
                       std::size_t number, double end)
    : Force({1}),
      executor_(executor),
      domain_(domain),
      load_(model.loads[number]),
      value_key_(load_value_key(model, number)),
      factor_(load_key(model, number), load_.time, end),
      time_(0.0),
      shape_(forces_at(0.0)),
      force_(shape_) {
  traits_.asks_host = traits_.needs_velocity = traits_.reports_work = true;
}

SparseVector MovingLoad::forces_at(double time) const {
  try {
    return moving_forces(domain_, load_, time, value_key_);
  } catch (const InputError& error) {
    if (time == 0.0) throw;
    throw NumericalError(message("at t = ", time, ", ", error.what()));
  }
}

void MovingLoad::prepare(const LoadTime& time, double* time_factors) const {
  *time_factors = factor_.of_load(time);
}

void MovingLoad::ask(const ForceState& state) {
  if (time_ == state.time) return;
  time_.reset();
  executor_.ranks().together([&] { shape_ = forces_at(state.time); });
  time_ = state.time;
}

void MovingLoad::add(const ForceState& state, const double* time_factors, double scale,
                     const Field& out, const ForceSums& sums) {
  SparseVector force = shape_;
  for (double& value : force.values) value *= *time_factors;
  force_ = FieldTerm(force);
  force_.add(executor_, scale, out, state.velocity, sums.power.work);
}

void MovingLoad::add_power(const Field& velocity, const PowerSums& power) const {
  force_.add(executor_, 0.0, velocity, velocity, power.work);
}

void MovingLoad::add_at(double time, double scale, const Field& out) const {
  FieldTerm(forces_at(time)).add(executor_, scale * factor_(time), out);
}

}  // namespace dualdyn
