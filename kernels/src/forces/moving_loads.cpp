#include "forces/moving_loads.hpp"

#include "validation.hpp"

namespace dualdyn {

MovingLoad::MovingLoad(const Executor& executor, const Domain& domain, const Model& model,
                       std::size_t number, double end)
    : Force({1}),
      executor_(executor),
      means_(domain, executor.ranks(), model.loads[number], load_value_key(model, number),
             {load_key(model, number), model.loads[number].time, end}),
      shape_{means_.at(0.0)},
      force_(shape_.values) {
  traits_.asks_host = traits_.needs_velocity = traits_.reports_work = true;
}

void MovingLoad::prepare(const LoadTime& time, double* time_factors) const {
  *time_factors = means_.factor().of_load(time);
}

void MovingLoad::ask(const ForceState& state) {
  shape_ = means_.in_step(state);
}

void MovingLoad::add(const ForceState& state, const double* time_factors, double scale,
                     const Field& out, const ForceSums& sums) {
  SparseVector force = shape_.values;
  for (double& value : force.values) value *= shape_.with_factor ? 1.0 : *time_factors;
  force_ = FieldTerm(force);
  force_.add(executor_, scale, out, state.velocity, sums.power.work);
}

void MovingLoad::add_power(const Field& velocity, const PowerSums& power) const {
  force_.add(executor_, 0.0, velocity, velocity, power.work);
}

void MovingLoad::add_at(double time, double scale, const Field& out) const {
  FieldTerm(means_.at(time)).add(executor_, scale * means_.factor()(time), out);
}

}  // namespace dualdyn
