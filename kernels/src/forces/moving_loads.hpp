#pragma once

#include <string>

#include "domain.hpp"
#include "fields/field_term.hpp"
#include "forces/force.hpp"
#include "forces/moving_means.hpp"

namespace dualdyn {

/// A load that moves. The host integrates it anew for each step, which allocates. The executor and
/// the domain must outlive it.
class MovingLoad final : public Force {
 public:
  MovingLoad(const Executor& executor, const Domain& domain, const Model& model, std::size_t number,
             double end);

  void prepare(const LoadTime& time, double* time_factors) const override;
  void ask(const ForceState& state) override;
  void add(const ForceState& state, const double* time_factors, double scale, const Field& out,
           const ForceSums& sums) override;
  void add_power(const Field& velocity, const PowerSums& power) const override;

  /// out += scale · force, outside a time loop.
  void add_at(double time, double scale, const Field& out) const;

 private:
  const Executor& executor_;
  MovingMeans means_;
  MovingMeans::Forces shape_;
  FieldTerm force_;  // of the last `add`, with its factor
};

}  // namespace dualdyn
