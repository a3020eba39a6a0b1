#include "statics/settled_start.hpp"

#include <algorithm>
#include <cmath>
#include <deque>
#include <vector>

#include <dualdyn/error.hpp>

#include "statics/static_solution.hpp"
#include "statics/static_solver.hpp"
#include "system/model_forces.hpp"

namespace dualdyn {
namespace {

/// In the order of PrescribedMotions.
std::vector<const PrescribedMotion::Term*> all_terms(const Model& model) {
  std::vector<const PrescribedMotion::Term*> terms;
  for (const PrescribedMotion& motion : model.prescribed_motions) {
    for (const PrescribedMotion::Term& term : motion.terms) terms.push_back(&term);
  }
  return terms;
}

/// The model's small motions, under its own loads alone.
Model linearised(const Model& given) {
  Model model = with_static_scheme(given);
  model.ground_motions.clear();
  for (Material& material : model.materials) {
    if (is_linear(material)) continue;
    if (material.law)
      throw InputError("initial.static", "cannot go with a nonlinear law of your own");
    material.model = MaterialModel::elastic;
  }
  for (Load& load : model.loads) load.follows = false;
  return model;
}

/// Finds the equilibrium of a nonlinear solid by the limited-memory method of Broyden, Fletcher,
/// Goldfarb and Shanno, with the linear stiffness as its first guess of the tangent.
class NonlinearEquilibrium {
 public:
  NonlinearEquilibrium(System& system, StaticSolver& linear, const Field& load)
      : system_(system), algebra_(system.algebra()), linear_(linear), load_(load) {}

  /// From a displacement that meets the supports. Returns whether it has converged.
  bool find(const Field& displacement) {
    Field residual = algebra_.allocate("dualdyn::static_residual");
    if (!balance(displacement, residual)) return false;
    for (int iteration = 0; iteration < 500; ++iteration) {
      const Field step = direction(residual);
      const double slope = algebra_.dot(step, residual);
      if (iteration == 0) energy_ = std::max(energy_, slope);
      if (slope <= 1e-20 * energy_ || (slope <= 1e-14 * energy_ && iteration > 100)) return true;
      const Field next = algebra_.allocate("dualdyn::static_residual");
      algebra_.combine(1.0, step, 1.0, displacement);
      for (int halvings = 0;
           !balance(displacement, next) || algebra_.dot(step, next) < -0.9 * slope; ++halvings) {
        if (halvings == 40) return false;
        algebra_.scale(0.5, step);
        algebra_.combine(-1.0, step, 1.0, displacement);
      }
      algebra_.combine(-1.0, next, 1.0, residual);
      if (const double curvature = algebra_.dot(step, residual); curvature > 0.0)
        history_.push_front({step, residual, curvature});
      if (history_.size() > 12) history_.pop_back();
      residual = next;
    }
    return false;
  }

 private:
  struct Secant {
    Field step;
    Field force_change;
    double curvature;
  };

  /// Sets the residual, and returns whether the solid is nowhere inside out.
  bool balance(const Field& displacement, const Field& residual) {
    algebra_.copy(load_, residual);
    const double inversion = system_.executor().largest([&](double* slot) {
      system_.stiffness().add(-1.0, displacement, residual, {nullptr, slot});
    });
    energy_ = std::max(energy_, std::abs(algebra_.dot(load_, displacement)));
    return inversion == 0.0;
  }

  Field direction(const Field& residual) {
    const Field force = algebra_.allocate("dualdyn::static_force");
    Field step = algebra_.allocate("dualdyn::static_step");
    algebra_.copy(residual, force);
    std::vector<double> shares;
    for (const Secant& secant : history_) {
      shares.push_back(algebra_.dot(secant.step, force) / secant.curvature);
      algebra_.combine(-shares.back(), secant.force_change, 1.0, force);
    }
    linear_.solve(force, step);
    for (std::size_t k = history_.size(); k-- > 0;) {
      const Secant& secant = history_[k];
      const double share = shares[k] - algebra_.dot(secant.force_change, step) / secant.curvature;
      algebra_.combine(share, secant.step, 1.0, step);
    }
    return step;
  }

  System& system_;
  const FieldAlgebra& algebra_;
  StaticSolver& linear_;
  Field load_;
  std::deque<Secant> history_;  // the newest first
  double energy_ = 0.0;         // the scale of the tolerance
};

}  // namespace

struct SettledStart::Statics {
  Statics(const Model& given, const Execution& execution)
      : model(linearised(given)),
        system(model, execution),
        motions(model, system),
        solver(system) {}

  Model model;
  System system;
  PrescribedMotions motions;
  StaticSolver solver;
};

bool SettledStart::is_wanted(const Model& model) {
  const auto terms = all_terms(model);
  return model.initial.equilibrium || std::any_of(terms.begin(), terms.end(), [](const auto* term) {
           return term->starts_displaced || term->starts_moving;
         });
}

SettledStart::SettledStart(const Model& model, System& system, const Execution& execution)
    : model_(model), system_(system), statics_(std::make_unique<Statics>(model, execution)) {}

SettledStart::~SettledStart() = default;

Field SettledStart::static_shape(Index term) {
  Field shape = system_.algebra().allocate("dualdyn::static_shape");
  statics_->motions.lift(term).add(system_.executor(), 1.0, shape);
  statics_->solver.solve(system_.algebra().allocate("dualdyn::static_force"), shape);
  return shape;
}

void SettledStart::settle(const PrescribedMotions& lifts, const Field& displacement) {
  const Phase phase("dualdyn::settled_start");
  if (model_.initial.equilibrium) return find_equilibrium(displacement);
  const auto terms = all_terms(model_);
  for (Index term = 0; term < lifts.size(); ++term) {
    const double factor = terms[term]->starts_displaced ? lifts.factor(term)(0.0) : 0.0;
    if (factor == 0.0) continue;
    lifts.lift(term).add(system_.executor(), -factor, displacement);
    system_.algebra().combine(factor, static_shape(term), 1.0, displacement);
  }
}

void SettledStart::find_equilibrium(const Field& displacement) {
  require_no_rigid_motion(system_.domain(), "initial.static");
  const Field load = system_.algebra().allocate("dualdyn::static_force");
  Model loaded = statics_->model;
  loaded.loads = model_.loads;
  const LoadsAtRest loads(loaded, statics_->system);
  // A nonlinear solid takes the loads only afterwards: their linear answer might turn it inside
  // out.
  if (system_.linear()) loads.add_at(0.0, 1.0, load);
  statics_->solver.solve(load, displacement);
  if (system_.linear()) return;
  loads.add_at(0.0, 1.0, load);
  if (NonlinearEquilibrium(system_, statics_->solver, load).find(displacement)) return;
  throw NumericalError(
      "initial.static found no equilibrium of the nonlinear solid; it may buckle or be crushed. "
      "Apply the loads slowly instead, with damping");
}

void SettledStart::set_going(double step, const Field& momentum) {
  const auto terms = all_terms(model_);
  for (Index term = 0; term < statics_->motions.size(); ++term) {
    if (!terms[term]->starts_moving) continue;
    const TimeFactor& g = statics_->motions.factor(term);
    const double rate = (8 * g(step / 4) - 6 * g(0.0) - 2 * g(step / 2)) / step;
    const Field shape = static_shape(term);
    const std::shared_ptr<Operator> mass = system_.consistent_mass();
    if (system_.scheme().mass == Mass::dual_row_sum) {
      to_dual_row_sum_momentum(system_.algebra(), system_.domain(), *mass, shape);
      system_.algebra().combine(rate, shape, 1.0, momentum);
    } else {
      mass->add(rate, shape, momentum, {});
    }
  }
}

}  // namespace dualdyn
