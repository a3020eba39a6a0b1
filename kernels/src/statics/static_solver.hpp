#pragma once

#include "algebra/conjugate_gradients.hpp"
#include "statics/stiffness_factor.hpp"

namespace dualdyn {

/// Solves K u = f for a linear system with plain test functions, and checks what it finds.
///
/// It begins with conjugate gradients around the dual mass. If these are slow, or round-off may
/// have spoilt their answer, it corrects that with the pointwise stiffness, and with the factors as
/// the preconditioner where it can have them. The system must outlive it.
class StaticSolver {
 public:
  explicit StaticSolver(System& system);

  /// Changes the free part of the displacement so that it balances the load. Returns an estimate of
  /// the relative error in the norm of the energy. Throws NumericalError if that is above 1 %.
  double solve(const Field& load, const Field& displacement);

  bool can_factorise() { return factor_.is_possible(); }

  /// The one that the last solution balances.
  Operator& stiffness() { return careful_ ? factor_.pointwise() : system_.stiffness(); }

 private:
  /// Sets `residual_`, and returns uᵀ K u.
  double find_residual(const Field& load, const Field& displacement);

  /// Adds K⁻¹ `residual_`, and returns whether the iteration has converged.
  bool correct(const Field& displacement);
  double error_bound(const Field& load, const Field& displacement);

  System& system_;
  const FieldAlgebra& algebra_;
  StiffnessFactor factor_;
  ConjugateGradients iteration_;
  Field residual_;
  Field change_;
  double products_ = 0.0;
  bool careful_ = false;
  bool factorised_ = false;
};

}  // namespace dualdyn
