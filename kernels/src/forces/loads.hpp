#pragma once

#include <vector>

#include "domain.hpp"
#include "fields/field_term.hpp"
#include "forces/force.hpp"
#include "forces/time_factor.hpp"

namespace dualdyn {

/// The loads and ground motions as a sum of terms g(t) F, with each F integrated once.
class Loads final : public Force {
 public:
  struct Term {
    TimeFactor factor;
    FieldTerm force;
  };

  Loads(const Executor& executor, std::vector<Term> terms);

  const std::vector<Term>& terms() const { return terms_; }

  void prepare(const LoadTime& time, double* time_factors) const override;
  void add(const ForceState& state, const double* time_factors, double scale, const Field& out,
           const ForceSums& sums) override;

  /// out += scale · Σ g(time) F, outside a time loop.
  void add_at(double time, double scale, const Field& out) const;

 private:
  const Executor* executor_;
  std::vector<Term> terms_;
};

/// Those that neither move nor follow the body. `mass_shares` are the row sums of the mass, which
/// only a ground motion needs. `end` is that of the run.
Loads integrate_loads(const Model& model, const Domain& domain, const Executor& executor,
                      const Field& mass_shares, double end);

}  // namespace dualdyn
