#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "fields/field_term.hpp"
#include "fields/sparse_functionals.hpp"
#include "forces/time_factor.hpp"
#include "system/system.hpp"

namespace dualdyn {

class Lifting;

/// The prescribed motions, as a sum of terms g(t) L.
///
/// Each lift L has its term's values on the sides, and is orthogonal in the mass to all fields that
/// the supports leave free. So the momentum π obeys the same equation as without it, the velocity
/// is P π + Σ ġ L, and no derivative of g is needed to step.
///
/// The functionals are the lifts, and then for each motion and component the lift of 1. Those of
/// the rotations follow, if moments are wanted. With any of them as T, the force that the supports
/// exert in the shape T is Σ Tᵀ M L (g̈ + α ġ) - T · (f - f_int).
class PrescribedMotions {
 public:
  PrescribedMotions(const Model& model, System& system, bool with_moments = false);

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

  /// The functionals up to the first rotation.
  Index force_functionals() const { return force_functionals_; }

  /// Makes the moment of each motion from the forces in the shapes of the rotations. It calls the
  /// functions of time of a nonlinear body, at a time for which they have been called before.
  void find_moments(const double* forces, double time, std::vector<Point>& moments) const;

 private:
  struct Rotation {
    std::size_t motion;
    int axis;
    Index term;  ///< whose shape is the arm; -1 for the position
  };

  struct Term {
    TimeFactor factor;
    FieldTerm lift;
  };

  void add_rotations(const Model& model, Lifting& lifting, const Domain& domain);
  void set_functionals();

  const Executor* executor_;
  std::vector<SparseVector> shapes_;  // of the functionals
  std::vector<Term> terms_;
  std::optional<SparseFunctionals> functionals_;
  std::vector<double> masses_;  // by functional and term
  Index force_functionals_ = 0;
  std::vector<Rotation> rotations_;
  std::vector<Point> zero_moments_;  // by motion; NaN for those that have none
};

}  // namespace dualdyn
