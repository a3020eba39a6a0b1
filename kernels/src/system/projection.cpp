#include "system/projection.hpp"

#include <dualdyn/error.hpp>

#include "algebra/conjugate_gradients.hpp"
#include "fields/bulk_integrals.hpp"
#include "fields/load_integrals.hpp"
#include "validation.hpp"

namespace dualdyn {
namespace {

/// ∫ ρ f R
Field moments_of(System& system, const VectorFunction& function, const std::string& key) {
  const BulkField* bulk = bulk_of(function);
  if (bulk == nullptr) return to_device(mass_moments(system.domain(), function, key));
  if (bulk->at_points) return to_device(mass_moments(system.domain(), *bulk, key));
  Field moments = system.algebra().allocate("dualdyn::state");
  system.consistent_mass()->add(1.0, to_device(stored_coefficients(system.domain(), *bulk, key)),
                                moments, {});
  return moments;
}

}  // namespace

Field project(System& system, const VectorFunction& function, const std::string& key,
              const Field& base) {
  const FieldAlgebra& algebra = system.algebra();
  if (is_zero(function)) return base.size() > 0 ? base : algebra.allocate("dualdyn::state");
  const Phase phase("dualdyn::project");
  Field result = algebra.allocate("dualdyn::state");
  const Field moments = moments_of(system, function, key);
  const std::shared_ptr<InverseMass> preconditioner = system.preconditioner();
  const std::shared_ptr<Operator> mass = system.consistent_mass();
  if (base.size() > 0) mass->add(-1.0, base, moments, {});
  if (!ConjugateGradients(algebra).solve(*mass, *preconditioner, moments, result, 1e-13, 20000))
    throw NumericalError("the projection of " + key + " did not converge");
  if (base.size() > 0) algebra.combine(1.0, base, 1.0, result);
  return result;
}

Field momentum_of(System& system, const VectorFunction& velocity, const std::string& key) {
  if (is_zero(velocity)) return system.algebra().allocate("dualdyn::state");
  if (system.scheme().mass != Mass::dual_row_sum) return moments_of(system, velocity, key);
  // Its row sums are wrong beside a support, so the paper's scheme starts from the velocity itself.
  Field momentum = project(system, velocity, key);
  to_dual_row_sum_momentum(system.algebra(), system.domain(), *system.make_consistent_mass(),
                           momentum);
  return momentum;
}

}  // namespace dualdyn
