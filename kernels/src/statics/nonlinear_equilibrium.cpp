#include "statics/nonlinear_equilibrium.hpp"

#include <algorithm>
#include <cmath>
#include <deque>
#include <vector>

#include <dualdyn/error.hpp>

#include "system/rest_state.hpp"

namespace dualdyn {
namespace {

/// Takes the internal force from `residual`, and returns whether the solid is nowhere inside out.
bool subtract_internal_force(System& system, const Field& displacement, const Field& residual) {
  return system.executor().largest([&](double* slot) {
    system.stiffness().add(-1.0, displacement, residual, {nullptr, slot});
  }) == 0.0;
}

/// Whether a step is round-off beside the displacement. Moved supports may leave no force by which
/// to judge that.
bool is_negligible(const FieldAlgebra& algebra, const Field& step, const Field& displacement) {
  return algebra.square(step) <= 1e-22 * algebra.square(displacement);
}

/// The limited-memory method of Broyden, Fletcher, Goldfarb and Shanno, with the linear stiffness
/// as its first guess of the tangent.
class QuasiNewton {
 public:
  QuasiNewton(System& system, StaticSolver& linear, const Field& load)
      : system_(system), algebra_(system.algebra()), linear_(linear), load_(load) {}

  /// From a displacement that meets the supports. Returns whether it has converged.
  bool find(const Field& displacement) {
    Field residual = algebra_.allocate("dualdyn::static_residual");
    if (!balance(displacement, residual)) return false;
    energy_ = std::max(energy_, std::abs(algebra_.dot(residual, displacement)));
    for (int iteration = 0; iteration < 500; ++iteration) {
      const Field step = direction(residual);
      const double slope = algebra_.dot(step, residual);
      if (iteration == 0) energy_ = std::max(energy_, slope);
      if (slope <= 1e-20 * energy_ || (slope <= 1e-14 * energy_ && iteration > 100)) return true;
      if (iteration == 0 && is_negligible(algebra_, step, displacement)) return true;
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
    energy_ = std::max(energy_, std::abs(algebra_.dot(load_, displacement)));
    return subtract_internal_force(system_, displacement, residual);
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

/// The tangent stiffness by central differences, for inputs whose entries are about 1.
struct TangentByDifferences final : Operator {
  TangentByDifferences(System& system, const Field& displacement)
      : system(system),
        displacement(displacement),
        moved(system.algebra().allocate("dualdyn::tangent_displacement")),
        small(1e-5 * least_element_size(system.domain())) {}

  void add(double scale, const Field& in, const Field& out, const Readings& /*readings*/) override {
    for (const double shift : {small, -small}) {
      system.algebra().copy(displacement, moved);
      system.algebra().combine(shift, in, 1.0, moved);
      system.stiffness().add(scale / (2 * shift), moved, out, {});
    }
  }

  System& system;
  Field displacement;
  Field moved;
  double small;
};

/// Newton's method under a fraction of the load. Returns whether it has converged.
bool balance_by_newton(System& system, const FreeUnknowns& unknowns, double fraction,
                       const Field& load, const Field& displacement) {
  const FieldAlgebra& algebra = system.algebra();
  const Field work = algebra.allocate("dualdyn::static_residual");
  TangentByDifferences tangent(system, displacement);
  double energy = 0.0;
  for (int iteration = 0; iteration < 30; ++iteration) {
    algebra.combine(fraction, load, 0.0, work);
    if (!subtract_internal_force(system, displacement, work)) return false;
    const Eigen::VectorXd residual = unknowns.from_force(work);
    SparseCholesky factors(assemble_on(unknowns, system, tangent));
    try {
      factors.factorise(0.0);
    } catch (const NumericalError&) {
      return false;
    }
    const Eigen::VectorXd step = factors.solve(residual);
    unknowns.to_displacement(step, work);
    algebra.combine(1.0, work, 1.0, displacement);
    if (iteration == 0)
      energy = std::max(step.dot(residual), std::abs(algebra.dot(load, displacement)));
    if (step.dot(residual) <= 1e-16 * energy || is_negligible(algebra, work, displacement))
      return true;
  }
  return false;
}

/// Raises the load in steps, which shrink where Newton's method fails.
bool follow_load(System& system, const Field& load, const Field& displacement) {
  const FreeUnknowns unknowns(system.domain());
  const Field trial = system.algebra().allocate("dualdyn::static_step");
  double reached = 0.0;
  for (double step = 0.25; reached < 1.0 && step > 1e-3;) {
    system.algebra().copy(displacement, trial);
    const double next = std::min(1.0, reached + step);
    const bool balanced = balance_by_newton(system, unknowns, next, load, trial);
    step *= balanced ? 1.5 : 0.25;
    if (!balanced) continue;
    system.algebra().copy(trial, displacement);
    reached = next;
  }
  return reached == 1.0;
}

}  // namespace

bool find_nonlinear_equilibrium(System& system, StaticSolver& linear, const Field& load,
                                const Field& displacement) {
  const Field start = system.algebra().allocate("dualdyn::static_start");
  system.algebra().copy(displacement, start);
  if (QuasiNewton(system, linear, load).find(displacement)) return true;
  // The stiffness at rest is no guide to a slender body that has turned.
  system.algebra().copy(start, displacement);
  return linear.can_factorise() && follow_load(system, load, displacement);
}

bool is_stable_equilibrium(System& system, const Field& displacement) {
  TangentByDifferences tangent(system, displacement);
  // The shift is about the round-off of the differences.
  return SparseCholesky(assemble_on(FreeUnknowns(system.domain()), system, tangent))
      .try_to_factorise(1e-11);
}

}  // namespace dualdyn
