#include "forces/loads.hpp"

#include "fields/integrals.hpp"
#include "validation.hpp"

namespace dualdyn {

Loads::Loads(const Model& model, const System& system) : executor_(&system.algebra().executor()) {
  const Phase phase("dualdyn::setup_loads");
  for (std::size_t i = 0; i < model.loads.size(); ++i) {
    const Load& load = model.loads[i];
    const std::string key = load_key(model, i);
    const std::string value_key = load_value_key(model, i);
    terms_.push_back({{key, load.time},
                      load.kind == LoadKind::body
                          ? FieldTerm(to_device(body_forces(system.domain(), load, value_key)))
                          : FieldTerm(local_forces(system.domain(), load, key, value_key))});
  }
  for (const GroundMotion& motion : model.ground_motions) {
    const Point& along = motion.direction;
    terms_.push_back({{"ground_motion", motion.acceleration},
                      {system.mass_shares(), {-along[0], -along[1], -along[2]}}});
  }
}

void Loads::evaluate(double time, double* factors) const {
  for (const Term& term : terms_) *factors++ = term.factor(time);
}

void Loads::add(const double* factors, double scale, const Field& momentum, const Field& other,
                double* products) const {
  for (Index i = 0; i < size(); ++i) {
    terms_[i].force.add(*executor_, scale * factors[i], momentum, other,
                        products != nullptr ? products + i : nullptr);
  }
}

void Loads::add(double time, double scale, const Field& momentum) const {
  std::vector<double> factors(size());
  evaluate(time, factors.data());
  add(factors.data(), scale, momentum);
}

void Loads::raise_to_fourth_order(System& system, double step, const Field& momentum) {
  const FieldAlgebra& algebra = system.algebra();
  const Field acceleration = algebra.allocate("dualdyn::load_acceleration");
  for (std::size_t term = terms_.size(); term-- > 0;) {
    const Field force = algebra.allocate("dualdyn::load");
    terms_[term].force.add(*executor_, 1.0, force);
    const TimeFactor g = terms_[term].factor;
    if (g.history) {
      algebra.combine(step / 12 * (g(step) - g.before(0.0, step)), force, 1.0, momentum);
      terms_[term].factor.history = [g, step](double t) {
        return (g.before(t, step) + 10 * g(t) + g(t + step)) / 12;
      };
    }
    system.inverse_mass().apply(force, acceleration);
    algebra.set_zero(force);
    system.stiffness().add(-step * step / 12, acceleration, force, {});
    terms_.push_back({g, FieldTerm::compressed(force)});
  }
}

}  // namespace dualdyn
