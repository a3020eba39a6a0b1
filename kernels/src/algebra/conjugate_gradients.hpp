#pragma once

#include <cmath>

#include "algebra/operator.hpp"
#include "fields/field_algebra.hpp"

namespace dualdyn {

/// Preconditioned conjugate gradients, with working memory that is allocated once.
class ConjugateGradients {
 public:
  explicit ConjugateGradients(const FieldAlgebra& algebra)
      : algebra_(algebra),
        direction_(algebra.allocate("dualdyn::cg_direction")),
        work_(algebra.allocate("dualdyn::cg_work")) {}

  /// Sets x = A⁻¹ b, and leaves the residual in b. multiply(in, out) sets out = A in and returns
  /// inᵀ A in; precondition(in, out) sets out. Returns whether the residual, in the norm of the
  /// preconditioner, fell by the factor `tolerance` within `most_iterations`.
  template <class Multiply, class Precondition>
  bool iterate(const Multiply& multiply, const Precondition& precondition, const Field& b,
               const Field& x, double tolerance, Index most_iterations) const {
    return iterate_while(multiply, precondition, b, x, tolerance,
                         [=](Index iteration) { return iteration < most_iterations; });
  }

  /// The same for as long as go_on(iteration) holds.
  template <class Multiply, class Precondition, class GoOn>
  bool iterate_while(const Multiply& multiply, const Precondition& precondition, const Field& b,
                     const Field& x, double tolerance, const GoOn& go_on) const {
    algebra_.set_zero(x);
    precondition(b, direction_);
    double square = algebra_.dot(b, direction_);
    const double goal = tolerance * tolerance * square;
    for (Index iteration = 0; !(square <= goal); ++iteration) {
      if (!go_on(iteration) || !std::isfinite(square)) return false;
      const double length = square / multiply(direction_, work_);
      algebra_.combine(length, direction_, 1.0, x);
      algebra_.combine(-length, work_, 1.0, b);
      precondition(b, work_);
      const double next = algebra_.dot(b, work_);
      algebra_.combine(1.0, work_, next / square, direction_);
      square = next;
    }
    return std::isfinite(square);
  }

  /// The same with an operator and an inverse mass.
  bool solve(Operator& matrix, InverseMass& preconditioner, const Field& b, const Field& x,
             double tolerance, Index most_iterations) const {
    const auto multiply = [&](const Field& in, const Field& out) {
      algebra_.set_zero(out);
      return algebra_.executor().total([&](double* slot) { matrix.add(1.0, in, out, {slot}); });
    };
    const auto precondition = [&](const Field& in, const Field& out) {
      preconditioner.apply(in, out);
    };
    return iterate(multiply, precondition, b, x, tolerance, most_iterations);
  }

 private:
  FieldAlgebra algebra_;
  Field direction_;
  Field work_;
};

}  // namespace dualdyn
