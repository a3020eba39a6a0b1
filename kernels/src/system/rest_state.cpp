#include "system/rest_state.hpp"

#include <algorithm>
#include <cmath>

#include "algebra/combinations.hpp"
#include "algebra/lanczos.hpp"
#include "spectra/arnoldi.hpp"

namespace dualdyn {

double least_element_size(const Domain& domain) {
  double least = HUGE_VAL;
  for (const Space& space : domain.patches()) {
    const Index across = *std::max_element(space.size().begin(), space.size().end());
    least = std::min(
        least, Extent(space.patch().control_points()).diagonal() / static_cast<double>(across));
  }
  return least;
}

namespace {

/// A strain at which the force is linear. The tuned kernels of the built-in laws lose no digits at
/// any strain, so with plasticity it can be far below every yield point.
double tiny_strain(const System& system) {
  bool may_yield = false;
  for (const Space& patch : system.domain().patches()) {
    if (patch.material().law() || system.uses(Kernel::reference)) return 1e-9;
    may_yield = may_yield || is_plastic(patch.material().given());
  }
  return may_yield ? 1e-20 : 1e-9;
}

}  // namespace

RestState::RestState(System& system, InverseMass& mass) : system_(system) {
  const FieldAlgebra& algebra = system.algebra();
  if (!system.linear())
    tangent_ = make_tangent_at_rest(algebra, system.stiffness(),
                                    tiny_strain(system) * least_element_size(system.domain()));
  Operator& matrix = stiffness();
  const Phase phase("dualdyn::highest_frequency");
  // End masses hold the highest modes at the corners, and still far above those inside.
  const bool apart = system.scheme().mass == Mass::inverse_gram && system.scheme().end_masses;
  omega_max_ = std::sqrt(
      mass.symmetric() ? largest_eigenvalue(algebra, matrix, mass, tangent_ ? 1e-5 : 0.0, apart)
                       : spectral_radius(algebra, matrix, mass));
}

}  // namespace dualdyn
