#include "statics/settled_start.hpp"

#include <algorithm>
#include <cmath>
#include <vector>

#include <dualdyn/error.hpp>

#include "statics/nonlinear_equilibrium.hpp"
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

// Initial fields that are given take precedence.
bool displaces(const Model& model, const PrescribedMotion::Term& term) {
  return term.starts_displaced && model.initial.displacement.empty();
}
bool sets_going(const Model& model, const PrescribedMotion::Term& term) {
  return term.starts_moving && model.initial.velocity.empty();
}

/// The model's small motions, under its own loads alone.
Model linearised_model(const Model& given) {
  Model model = with_static_scheme(given);
  model.ground_motions.clear();
  model.contacts.clear();
  for (Material& material : model.materials) {
    if (is_linear(material)) continue;
    if (material.law)
      throw InputError("initial.static", "cannot go with a nonlinear law of your own");
    material = linearised(material);
  }
  for (Load& load : model.loads) load.follows = false;
  return model;
}

}  // namespace

struct SettledStart::Statics {
  Statics(const Model& given, const Execution& execution)
      : model(linearised_model(given)),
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
  return model.initial.equilibrium ||
         std::any_of(terms.begin(), terms.end(), [&](const auto* term) {
           return displaces(model, *term) || sets_going(model, *term);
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
    const double factor = displaces(model_, *terms[term]) ? lifts.factor(term)(0.0) : 0.0;
    if (factor == 0.0) continue;
    lifts.lift(term).add(system_.executor(), -factor, displacement);
    system_.algebra().combine(factor, static_shape(term), 1.0, displacement);
  }
}

void SettledStart::find_equilibrium(const Field& displacement, double time,
                                    const std::string& key) {
  require_no_rigid_motion(system_.domain(), key);
  const Field load = system_.algebra().allocate("dualdyn::static_force");
  Model loaded = statics_->model;
  loaded.loads = model_.loads;
  const LoadsAtRest loads(loaded, statics_->system);
  // A nonlinear solid takes the loads only afterwards: their linear answer might turn it inside
  // out.
  if (system_.linear()) loads.add_at(time, 1.0, load);
  statics_->solver.solve(load, displacement);
  if (system_.linear()) return;
  loads.add_at(time, 1.0, load);
  if (find_nonlinear_equilibrium(system_, statics_->solver, load, displacement)) return;
  throw NumericalError(key +
                       " found no equilibrium of the nonlinear solid; it may buckle or be crushed. "
                       "Apply the loads slowly instead, with damping");
}

bool SettledStart::is_unstable(const Field& displacement) {
  return statics_->solver.can_factorise() && !is_stable_equilibrium(system_, displacement);
}

void SettledStart::set_going(double step, const Field& momentum) {
  const auto terms = all_terms(model_);
  for (Index term = 0; term < statics_->motions.size(); ++term) {
    if (!sets_going(model_, *terms[term])) continue;
    const double rate = statics_->motions.factor(term).starting_rate(step);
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
