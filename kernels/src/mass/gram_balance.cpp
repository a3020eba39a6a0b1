#include <cmath>

#include <dualdyn/error.hpp>

#include "algebra/conjugate_gradients.hpp"
#include "fields/halo.hpp"
#include "mass/balance.hpp"

namespace dualdyn {
namespace {

/// With x = 1 / d, the balance is x ∘ G x = m: the minimum of the convex ½ xᵀ G x - Σ m log x. Its
/// Hessian G + diag(m / x²) lies between its diagonal part and about twice that, so Newton's method
/// needs only a few products with G. Its stages are public, since CUDA allows no kernel in a
/// private function.
class GramBalance {
 public:
  GramBalance(const Executor& executor, const KroneckerLines& gram, const Field& masses,
              Field integrals, const Halo* halo)
      : gram_(gram),
        halo_(halo),
        owned_(halo != nullptr ? halo->owned() : nullptr),
        algebra_(executor, static_cast<Index>(masses.size()), 1, halo),
        m_(masses.data()),
        x_(std::move(integrals)),
        residual_(algebra_.allocate("dualdyn::balance_residual")),
        change_(algebra_.allocate("dualdyn::balance_change")),
        solver_(algebra_) {}

  /// `nearby` is the d of a similar G, or empty.
  Field solve(const Field& nearby) {
    const double* m = m_;
    double* x = x_.data();
    const double* change = change_.data();
    const double* d = nearby.size() > 0 ? nearby.data() : nullptr;
    // The root is the solution if m is a multiple of the B-splines' integrals.
    algebra_.for_entries(
        "dualdyn::balance_guess",
        KOKKOS_LAMBDA(Index i) { x[i] = d != nullptr ? 1 / d[i] : sqrt(m[i] / x[i]); });
    double previous = HUGE_VAL;
    for (int iteration = 0;; ++iteration) {
      const double error = find_residual();
      if (error < 1e-14 || (error < 1e-11 && error > previous / 4)) break;
      if (iteration == 200 || !std::isfinite(error))
        throw NumericalError("the mass could not be balanced; try scheme.end_masses = false");
      previous = error;
      solver_.iterate([&](const Field& in, const Field& out) { return apply_hessian(in, out); },
                      [&](const Field& in, const Field& out) { precondition(in, out); }, residual_,
                      change_, std::max(std::min(error, 0.1), 2e-15 / error), 100);
      // Far from the solution, no entry may lose more than half.
      algebra_.for_entries(
          "dualdyn::balance_update",
          KOKKOS_LAMBDA(Index i) { x[i] += fmax(change[i], -x[i] / 2); });
    }
    algebra_.for_entries(
        "dualdyn::balance_finish", KOKKOS_LAMBDA(Index i) { x[i] = 1 / x[i]; });
    return x_;
  }

  /// residual = m / x - G x, with the owners. Returns its root mean square, relative to m / x.
  double find_residual() {
    gram_.run({x_.data(), residual_.data()}, residual_.data());
    const double* m = m_;
    const double* x = x_.data();
    double* residual = residual_.data();
    const unsigned char* owned = owned_;
    const double squares = algebra_.sum(
        "dualdyn::balance_residual", KOKKOS_LAMBDA(Index i) {
          const double goal = m[i] / x[i];
          residual[i] = owned == nullptr || owned[i] != 0 ? goal - residual[i] : 0.0;
          return (residual[i] / goal) * (residual[i] / goal);
        });
    return std::sqrt(squares / static_cast<double>(algebra_.whole_size()));
  }

  double apply_hessian(const Field& in, const Field& out) {
    gram_.run({in.data(), out.data()}, out.data());
    const double* m = m_;
    const double* x = x_.data();
    const double* given = in.data();
    double* result = out.data();
    const unsigned char* owned = owned_;
    return algebra_.sum(
        "dualdyn::balance_hessian", KOKKOS_LAMBDA(Index i) {
          result[i] =
              owned == nullptr || owned[i] != 0 ? result[i] + given[i] * m[i] / (x[i] * x[i]) : 0.0;
          return given[i] * result[i];
        });
  }

  void precondition(const Field& in, const Field& out) {
    const double* m = m_;
    const double* x = x_.data();
    const double* given = in.data();
    double* result = out.data();
    algebra_.for_entries(
        "dualdyn::balance_diagonal",
        KOKKOS_LAMBDA(Index i) { result[i] = given[i] * x[i] * x[i] / m[i]; });
    if (halo_ != nullptr) halo_->spread(out);
  }

 private:
  const KroneckerLines& gram_;
  const Halo* halo_;
  const unsigned char* owned_;
  FieldAlgebra algebra_;
  const double* m_;
  Field x_;
  Field residual_;
  Field change_;
  ConjugateGradients solver_;
};

}  // namespace

Field gram_balanced_diagonal(const Executor& executor, const KroneckerLines& gram,
                             const Field& masses, const Field& integrals, const Halo* halo,
                             const Field& nearby) {
  return GramBalance(executor, gram, masses, integrals, halo).solve(nearby);
}

}  // namespace dualdyn
