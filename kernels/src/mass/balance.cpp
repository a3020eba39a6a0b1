#include "mass/balance.hpp"

#include <cmath>
#include <limits>
#include <memory>

#include <dualdyn/error.hpp>

#include "algebra/conjugate_gradients.hpp"
#include "fields/halo.hpp"
#include "fields/integrals.hpp"
#include "kronecker/band_product.hpp"

namespace dualdyn {
namespace {

/// Damped Newton's method on y = d ∘ m, which minimises the convex ½ yᵀ S y - Σ m log y.
/// Its stages are public, since CUDA allows no kernel in a private function.
class Balance {
 public:
  /// S is the product of `factors`; `own_rows` are those without the ghosts' rows.
  /// y starts as the integrals b of the B-splines. Gradients lie with their owners.
  Balance(const Executor& executor, const std::vector<KroneckerSum>& factors,
          const std::vector<KroneckerSum>& own_rows, int dimension, const Field& masses,
          Field integrals, const Halo* halo)
      : halo_(halo),
        owned_(halo != nullptr ? halo->owned() : nullptr),
        algebra_(executor, static_cast<Index>(masses.size()), 1, halo),
        m_(masses.data()),
        y_(std::move(integrals)),
        change_(algebra_.allocate("dualdyn::balance_change")),
        work_(algebra_.allocate("dualdyn::balance_work")),
        solver_(algebra_),
        band_solver_(executor, "dualdyn::balance_solve", LineAction::solve, factors, dimension),
        product_(make_band_product(executor, "dualdyn::balance_dual", own_rows)) {}

  Field solve() {
    const double* m = m_;
    double* y = y_.data();
    // This is the solution if m is a multiple of b.
    algebra_.for_entries(
        "dualdyn::balance_guess", KOKKOS_LAMBDA(Index i) { y[i] = sqrt(m[i] * y[i]); });
    double previous = std::numeric_limits<double>::infinity();
    for (int iteration = 0;; ++iteration) {
      const double error = negative_gradient();
      // At high degrees round-off in S y ends the convergence early.
      if (error < 1e-14 || (error < 1e-3 && error > previous / 4 && length_ == 1.0)) break;
      if (iteration == 100 || !std::isfinite(error)) {
        throw NumericalError("the lumped mass could not be balanced; lower scheme.reproduction");
      }
      previous = error;
      find_change();
      // A step that changes no entry by more than half keeps the Hessian within a small factor.
      length_ = 1.0;
      while (length_ > 1e-12 && goes_too_far(length_)) length_ /= 2;
      algebra_.combine(length_, change_, 1.0, y_);
    }
    algebra_.for_entries(
        "dualdyn::balance_finish", KOKKOS_LAMBDA(Index i) { y[i] /= m[i]; });
    return y_;
  }

  /// out = S in, or S⁻¹ in. That only preconditions, so each rank solves on what it stores, and the
  /// results are added.
  void apply_dual(const Field& in, const Field& out, bool inverted = false) {
    if (!inverted) return product_->run({in.data(), out.data()});
    algebra_.copy(in, out);
    if (halo_ != nullptr) halo_->spread(out);
    band_solver_.run({out.data(), out.data()}, out.data());
    if (halo_ != nullptr) halo_->complete(out);
  }

  /// work = m / y - S y. Returns the root mean square of 1 - d ∘ S (d ∘ m).
  double negative_gradient() {
    apply_dual(y_, work_);
    const double* m = m_;
    const double* y = y_.data();
    double* work = work_.data();
    const unsigned char* owned = owned_;
    const double squares = algebra_.sum(
        "dualdyn::balance_gradient", KOKKOS_LAMBDA(Index i) {
          if (owned != nullptr && owned[i] == 0) return 0.0;
          const double inverse = m[i] / y[i];
          work[i] = inverse - work[i];
          return (work[i] / inverse) * (work[i] / inverse);
        });
    return std::sqrt(squares / static_cast<double>(algebra_.whole_size()));
  }

  /// out = (S + diag(m / y²)) in. Near the solution that matrix lies between S and about 2 S.
  double apply_hessian(const Field& in, const Field& out) {
    apply_dual(in, out);
    const double* m = m_;
    const double* y = y_.data();
    const double* x = in.data();
    double* result = out.data();
    const unsigned char* owned = owned_;
    return algebra_.sum(
        "dualdyn::balance_hessian", KOKKOS_LAMBDA(Index i) {
          if (owned != nullptr && owned[i] == 0) return 0.0;
          result[i] += x[i] * m[i] / (y[i] * y[i]);
          return x[i] * result[i];
        });
  }

  /// An inexact solution still points downhill.
  void find_change() {
    solver_.iterate([&](const Field& in, const Field& out) { return apply_hessian(in, out); },
                    [&](const Field& in, const Field& out) { apply_dual(in, out, true); }, work_,
                    change_, 1e-4, 200);
  }

  bool goes_too_far(double length) const {
    const double* y = y_.data();
    const double* change = change_.data();
    return 0.0 < algebra_.sum(
                     "dualdyn::balance_length", KOKKOS_LAMBDA(Index i) {
                       return fabs(length * change[i]) > y[i] / 2 ? 1.0 : 0.0;
                     });
  }

 private:
  const Halo* halo_;
  const unsigned char* owned_;
  FieldAlgebra algebra_;
  const double* m_;
  Field y_;
  Field change_;
  Field work_;
  ConjugateGradients solver_;
  KroneckerLines band_solver_;
  std::unique_ptr<BandProduct> product_;
  double length_ = 1.0;  // of the last step
};

}  // namespace

Field balanced_diagonal(const Executor& executor, const Domain& domain, const Field& masses,
                        const Halo* halo) {
  std::vector<KroneckerSum> factors;
  std::vector<KroneckerSum> own_rows;
  for (const Space& space : domain.spaces()) {
    const KroneckerFactors matrices = space.stored_part(space.duals());
    factors.emplace_back(space, 1).add_diagonal_block(0, matrices);
    if (halo != nullptr)
      own_rows.emplace_back(space, 1).add_diagonal_block(0, space.owned_rows(matrices));
  }
  return Balance(executor, factors, halo != nullptr ? own_rows : factors, domain.dimension(),
                 masses, to_device(spline_integrals(domain)), halo)
      .solve();
}

Field balanced_diagonal(const Executor& executor, const KroneckerSum& duals, const Field& masses,
                        const Field& integrals) {
  return Balance(executor, {duals}, {duals}, duals.dimension(), masses, integrals, nullptr).solve();
}

}  // namespace dualdyn
