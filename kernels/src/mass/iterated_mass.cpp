#include <cmath>
#include <utility>

#include <dualdyn/error.hpp>

#include "algebra/conjugate_gradients.hpp"
#include "algebra/lanczos.hpp"
#include "mass/schemes.hpp"
#include "mass/unfused_inverse_mass.hpp"
#include "message.hpp"

namespace dualdyn {
namespace {

/// The base of schemes that work towards the consistent mass from the dual one.
class MassIteration : public UnfusedInverseMass {
 protected:
  MassIteration(const FieldAlgebra& fields, std::unique_ptr<Operator> consistent, InverseMass& dual)
      : UnfusedInverseMass(fields),
        consistent_(std::move(consistent)),
        dual_(dual),
        residual_(algebra().allocate("dualdyn::mass_residual")) {}

  Operator& consistent() const { return *consistent_; }
  InverseMass& dual() const { return dual_; }

  /// Working memory, filled with the momentum.
  const Field& residual_from(const Field& momentum) const {
    algebra().copy(momentum, residual_);
    return residual_;
  }

 private:
  std::unique_ptr<Operator> consistent_;
  InverseMass& dual_;
  Field residual_;
};

class IteratedMass final : public MassIteration {
 public:
  IteratedMass(const FieldAlgebra& fields, std::unique_ptr<Operator> consistent, InverseMass& dual,
               double tolerance)
      : MassIteration(fields, std::move(consistent), dual),
        solver_(algebra()),
        tolerance_(tolerance) {}

  void apply(const Field& momentum, const Field& velocity) override {
    if (solver_.solve(consistent(), dual(), residual_from(momentum), velocity, tolerance_, 20000))
      return;
    throw NumericalError(
        "the solve with the consistent mass did not converge, or its numbers are not finite");
  }

 private:
  ConjugateGradients solver_;
  double tolerance_;
};

class CorrectedMass final : public MassIteration {
 public:
  CorrectedMass(const FieldAlgebra& fields, std::unique_ptr<Operator> mass, InverseMass& dual,
                int count)
      : MassIteration(fields, std::move(mass), dual), count_(count) {
    // A correction multiplies the error by 1 - λ, for the eigenvalues λ of P M.
    const double largest = largest_eigenvalue(algebra(), consistent(), dual, 1e-3);
    if (largest > 1.95) {
      throw InputError("scheme.corrections",
                       message("would diverge: the dual mass is ", largest,
                               " times too light for some mode, and the limit is 2. Refine the "
                               "mesh, or use no corrections"));
    }
  }

  void apply(const Field& momentum, const Field& velocity) override {
    dual().apply(momentum, velocity);
    for (int correction = 0; correction < count_; ++correction) {
      const Field& residual = residual_from(momentum);
      consistent().add(-1.0, velocity, residual, {});
      dual().add(1.0, residual, velocity, nullptr);
    }
  }

 private:
  int count_;
};

}  // namespace

std::unique_ptr<InverseMass> make_iterated_mass(const FieldAlgebra& algebra,
                                                std::unique_ptr<Operator> consistent,
                                                InverseMass& dual, double tolerance) {
  return std::make_unique<IteratedMass>(algebra, std::move(consistent), dual, tolerance);
}

std::unique_ptr<InverseMass> make_corrected_mass(const FieldAlgebra& algebra,
                                                 std::unique_ptr<Operator> consistent,
                                                 InverseMass& dual, int count) {
  return std::make_unique<CorrectedMass>(algebra, std::move(consistent), dual, count);
}

}  // namespace dualdyn
