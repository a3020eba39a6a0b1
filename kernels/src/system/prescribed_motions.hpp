#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "fields/field_term.hpp"
#include "fields/sparse_functionals.hpp"
#include "forces/time_factor.hpp"
#include "system/system.hpp"

namespace dualdyn {

/// The prescribed motions, as a sum of terms g(t) L.
///
/// Each lift L has its term's values on the sides, and is orthogonal in the mass to all fields that
/// the supports leave free. So the momentum π obeys the same equation as without it, the velocity
/// is P π + Σ ġ L, and no derivative of g is needed to step.
///
/// The functionals are the lifts, and then for each motion and component the lift of 1. With any of
/// them as T, the force that the supports exert in the shape T is Σ Tᵀ M L (g̈ + α ġ) - T · (f -
/// f_int).
class PrescribedMotions {
 public:
  PrescribedMotions(const Model& model, System& system);

  /// Lets a record that ends with the run go on for the differences at its last level.
  void plan_run(const Model& model, double end, double step);

  /// For an integrator whose mass is M + X. add(in, out) does out += X in, and `inverse` is close
  /// to the inverse of either mass.
  void add_to_mass(const FieldAlgebra& algebra,
                   const std::function<void(const Field&, const Field&)>& add,
                   InverseMass& inverse);

  Index size() const { return static_cast<Index>(terms_.size()); }
  const TimeFactor& factor(Index term) const { return terms_[term].factor; }

  const FieldTerm& lift(Index term) const { return terms_[term].lift; }

  /// field += Σ factors L
  void add(const double* factors, double scale, const Field& field) const;

  /// Σ g(time) L; empty without terms.
  Field displacement_at(const FieldAlgebra& algebra, double time) const;

  const SparseFunctionals& functionals() const { return *functionals_; }

  /// Σ Tᵀ M L factors, for a functional T.
  double inertia(Index functional, const double* factors) const;

 private:
  struct Term {
    TimeFactor factor;
    FieldTerm lift;
  };

  void set_functionals();

  const Executor* executor_;
  std::vector<SparseVector> shapes_;  // of the functionals
  std::vector<Term> terms_;
  std::optional<SparseFunctionals> functionals_;
  std::vector<double> masses_;  // by functional and term
};

}  // namespace dualdyn
