#include "forces/loads.hpp"

#include <utility>

#include "fields/load_integrals.hpp"
#include "validation.hpp"

namespace dualdyn {

Loads::Loads(const Executor& executor, std::vector<Term> terms)
    : Force({static_cast<Index>(terms.size())}), executor_(&executor), terms_(std::move(terms)) {}

void Loads::prepare(const LoadTime& time, double* time_factors) const {
  for (const Term& term : terms_) *time_factors++ = term.factor.of_load(time);
}

void Loads::add(const ForceState& /*state*/, const double* time_factors, double scale,
                const Field& out, const ForceSums& sums) {
  double* product = sums.products;
  for (const Term& term : terms_)
    term.force.add(*executor_, scale * *time_factors++, out, sums.multiplied, product++);
}

void Loads::add_at(double time, double scale, const Field& out) const {
  // A factor that fails must leave `out` as it is.
  std::vector<double> factors;
  factors.reserve(terms_.size());
  for (const Term& term : terms_) factors.push_back(term.factor(time));
  for (std::size_t i = 0; i < terms_.size(); ++i)
    terms_[i].force.add(*executor_, scale * factors[i], out);
}

Loads integrate_loads(const Model& model, const Domain& domain, const Executor& executor,
                      const Field& mass_shares, double end) {
  const Phase phase("dualdyn::setup_loads");
  std::vector<Loads::Term> terms;
  for (std::size_t i = 0; i < model.loads.size(); ++i) {
    const Load& load = model.loads[i];
    if (load.moves() || load.follows) continue;
    const std::string key = load_key(model, i);
    const std::string value_key = load_value_key(model, i);
    terms.push_back({{key, load.time, end},
                     acts_on_body(load) ? FieldTerm(to_device(body_forces(domain, load, value_key)))
                                        : FieldTerm(local_forces(domain, load, key, value_key))});
  }
  for (const GroundMotion& motion : model.ground_motions) {
    const Point& along = motion.direction;
    terms.push_back({{"ground_motion", motion.acceleration, end},
                     {mass_shares, {-along[0], -along[1], -along[2]}}});
  }
  return {executor, std::move(terms)};
}

}  // namespace dualdyn
