#include "setup/balance.hpp"

#include <cmath>
#include <limits>
#include <memory>

#include <dualdyn/error.hpp>

#include "band/band_sweep.hpp"
#include "band/kronecker_solver.hpp"

#include "setup/conjugate_gradients.hpp"
#include "setup/integrals.hpp"

namespace dualdyn {
namespace {

/// Damped Newton's method on y = d ∘ m, which minimises the convex ½ yᵀ S y - Σ m log y.
class Balance {
 public:
  /// S is the product of `factors`, or its inverse.
  Balance(const KroneckerFactors& factors, bool inverse, const Field& masses)
      : inverse_(inverse),
        algebra_(static_cast<Index>(masses.size()), 1),
        m_(masses.data()),

        change_(algebra_.allocate("dualdyn::balance_change")),
        work_(algebra_.allocate("dualdyn::balance_work")),
        solver_(algebra_),
        band_solver_(factors) {
    KroneckerSum sum;
    sum.add_diagonal_block(0, factors);
    product_ = make_band_sweep("dualdyn::balance_dual", sum);
  }

  /// y = √(m ∘ b), with b the integrals of the B-splines: the solution if m is a multiple of b.
  void guess(const Space& space) {
    y_ = spline_integrals(space, 1.0);
    algebra_.for_ranges("dualdyn::balance_guess", [&](Index begin, Index end) {
      for (Index i = begin; i < end; ++i) y_(i) = std::sqrt(m_[i] * y_(i));
    });
  }

  Field solve() {
    double previous = std::numeric_limits<double>::infinity();
    for (int iteration = 0;; ++iteration) {
      const double error = negative_gradient();
      // At high degrees round-off in S y ends the convergence early.
      if (error < 1e-14 || (error < 1e-3 && error > previous / 4)) break;
      if (iteration == 100 || !std::isfinite(error)) {
        throw NumericalError("the lumped mass could not be balanced; lower scheme.reproduction");
      }
      previous = error;
      find_change();
      algebra_.combine(step_length(), change_, 1.0, y_);
    }
    algebra_.for_ranges("dualdyn::balance_finish", [&](Index begin, Index end) {
      for (Index i = begin; i < end; ++i) y_(i) /= m_[i];
    });
    return y_;
  }

 private:
  /// out = S in, or S⁻¹ in
  void apply_dual(const Field& in, const Field& out, bool inverted = false) {
    if (inverted == inverse_) return product_->run({in.data(), out.data()});
    algebra_.copy(in, out);
    band_solver_.solve(out.data());
  }

  /// work = m / y - S y. Returns the root mean square of 1 - d ∘ S (d ∘ m).
  double negative_gradient() {
    apply_dual(y_, work_);
    const double squares =
        algebra_.sum_ranges("dualdyn::balance_gradient", [&](Index begin, Index end) {
          double sum = 0.0;
          for (Index i = begin; i < end; ++i) {
            const double inverse = m_[i] / y_(i);
            work_(i) = inverse - work_(i);
            sum += std::pow(work_(i) / inverse, 2);
          }
          return sum;
        });
    return std::sqrt(squares / static_cast<double>(algebra_.size()));
  }

  /// Solves with S + diag(m / y²). Near the solution that lies between S and about 2 S.
  void find_change() {
    const auto multiply = [&](const Field& in, const Field& out) {
      apply_dual(in, out);
      algebra_.for_ranges("dualdyn::balance_hessian", [&](Index begin, Index end) {
        for (Index i = begin; i < end; ++i) out(i) += in(i)*m_[i] / (y_(i) * y_(i));
      });
      return algebra_.dot(in, out);
    };
    const auto precondition = [&](const Field& in, const Field& out) { apply_dual(in, out, true); };
    // An inexact solution still points downhill.
    solver_.iterate(multiply, precondition, work_, change_, 1e-4, 200);
  }

  /// Halves the step until it changes no entry by more than half. The Hessian then stays within a
  /// small factor along it.
  double step_length() const {
    const auto too_far = [&](double length) {
      return algebra_.sum_ranges("dualdyn::balance_length", [&](Index begin, Index end) {
        Index count = 0;
        for (Index i = begin; i < end; ++i)
          count += std::abs(length * change_(i)) > y_(i) / 2 ? 1 : 0;
        return static_cast<double>(count);
      });
    };
    double length = 1.0;
    while (length > 1e-12 && too_far(length) > 0.0) length /= 2;
    return length;
  }

  bool inverse_;
  FieldAlgebra algebra_;
  const double* m_;
  Field y_;
  Field change_;
  Field work_;
  ConjugateGradients solver_;
  KroneckerSolver band_solver_;
  std::unique_ptr<BandSweep> product_;
};

}  // namespace

Field balanced_diagonal(const Space& space, DualKind kind, const Field& masses) {
  const bool inverse = kind == DualKind::inverse_gram;
  Balance balance(inverse ? space.grams() : space.duals(), inverse, masses);
  balance.guess(space);
  return balance.solve();
}

}  // namespace dualdyn
