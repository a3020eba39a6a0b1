#include "operators/system.hpp"

#include <cmath>

#include <dualdyn/error.hpp>

#include "band/kronecker_operators.hpp"
#include "mass/schemes.hpp"
#include "operators/kernel_choice.hpp"
#include "reference/reference.hpp"
#include "setup/balance.hpp"
#include "setup/conjugate_gradients.hpp"
#include "setup/highest_frequency.hpp"
#include "setup/integrals.hpp"
#include "spectra/arnoldi.hpp"
#include "tile/built_in_stages.hpp"
#include "tile/tile_operator.hpp"
#include "validation.hpp"

namespace dualdyn {

System::System(const Model& model)
    : scheme_(model.scheme),
      space_(model),
      algebra_(space_.points(), space_.components()),
      kernel_(choose_kernel(model)),
      uniform_mass_(has_uniform_mass(model)) {
  const Phase phase("dualdyn::setup_mass");
  inverse_mass_ = make_inverse_mass();
  inverse_mass();
}

const Field& System::row_sum_masses() const {
  if (masses_.size() == 0)
    masses_ = uniform_mass_ ? spline_integrals(space_, uniform_inertia(space_))
                            : dualdyn::row_sum_masses(space_);
  return masses_;
}

std::unique_ptr<InverseMass> System::make_inverse_mass() {
  switch (scheme_.mass) {
    case Mass::dual_row_sum:
      return make_dual_row_sum_mass(space_, *make_consistent_mass());
    case Mass::inverse_gram:
      return make_inverse_gram_mass(
          space_, balanced_diagonal(space_, DualKind::inverse_gram, row_sum_masses()));
    case Mass::row_sum:
      return make_row_sum_mass(space_, row_sum_masses());
    case Mass::consistent:
      return make_iterated_mass(space_, make_consistent_mass(), dual_mass(), scheme_.tolerance);
    case Mass::dual:
      break;
  }
  if (scheme_.corrections == 0) return nullptr;
  return make_corrected_mass(space_, make_consistent_mass(), dual_mass(), scheme_.corrections);
}

InverseMass& System::dual_mass() {
  if (!dual_mass_ && uniform_mass_)
    dual_mass_ = make_dual_mass(space_, {}, 1 / uniform_inertia(space_));
  if (!dual_mass_) {
    const Field diagonal = balanced_diagonal(space_, DualKind::approximate, row_sum_masses());
    dual_mass_ = scheme_.kernel == Kernel::reference ? make_reference_dual_mass(space_, diagonal)
                                                     : make_dual_mass(space_, diagonal);
  }
  return *dual_mass_;
}

Operator& System::stiffness() {
  if (!stiffness_) {
    const Phase phase("dualdyn::setup_stiffness");
    const Grid grid = quadrature_grid(space_, scheme_.quadrature);
    if (kernel_ == Kernel::reference) {
      stiffness_ = make_reference_operator(space_, grid, BilinearForm::stiffness);
    } else if (kernel_ == Kernel::kronecker) {
      stiffness_ =
          make_kronecker_operator("dualdyn::kronecker_force", kronecker_stiffness(space_, grid));
    } else if (scheme_.precision == Precision::single_precision) {
      stiffness_ = make_tile_operator(space_, grid, stiffness_row_stage<float>(space_));
    } else {
      stiffness_ = make_tile_operator(space_, grid, stiffness_row_stage<double>(space_));
    }
  }
  return *stiffness_;
}

std::unique_ptr<Operator> System::make_consistent_mass() const {
  if (uniform_mass_)
    return make_kronecker_operator("dualdyn::kronecker_mass", kronecker_mass(space_));
  const Grid grid = quadrature_grid(space_, Quadrature::gauss);
  return scheme_.kernel == Kernel::reference
             ? make_reference_operator(space_, grid, BilinearForm::mass)
             : make_tile_operator(space_, grid, inertia_row_stage(space_));
}

Field System::project(const VectorFunction& function, const std::string& key) {
  Field result = algebra_.allocate("dualdyn::state");
  if (is_zero(function)) return result;
  const Phase phase("dualdyn::project");
  const Field moments = mass_moments(space_, function, key);
  InverseMass& preconditioner = dual_mass();
  if (!ConjugateGradients(algebra_).solve(*make_consistent_mass(), preconditioner, moments, result,
                                          1e-13, 20000)) {
    throw NumericalError("the projection of " + key + " did not converge");
  }
  return result;
}

Field System::momentum_of(const VectorFunction& velocity, const std::string& key) {
  if (is_zero(velocity)) return algebra_.allocate("dualdyn::state");
  if (scheme_.mass != Mass::dual_row_sum) return mass_moments(space_, velocity, key);
  // Its row sums are wrong beside a support, so the paper's scheme starts from the velocity itself.
  Field momentum = project(velocity, key);
  inverse_mass().to_momentum(momentum);
  return momentum;
}

const Properties& System::properties() {
  if (properties_.dofs > 0) return properties_;
  Operator& matrix = stiffness();
  const Phase phase("dualdyn::critical_step");
  const bool symmetric = inverse_mass().symmetric();
  const double omega = std::sqrt(symmetric ? largest_eigenvalue(algebra_, matrix, inverse_mass())
                                           : spectral_radius(algebra_, matrix, inverse_mass()));
  const double mass = uniform_mass_ ? space_.material().inertia({}) * measure(space_.patch())
                                    : total_mass(space_, row_sum_masses());
  const bool single = scheme_.precision == Precision::single_precision && kernel_ == Kernel::tile;
  properties_ = {space_.components(),
                 space_.dofs(),
                 space_.free_dofs(),
                 mass,
                 omega,
                 2 / omega,
                 kernel_ == Kernel::tile        ? "tile"
                 : kernel_ == Kernel::kronecker ? "kronecker"
                                                : "reference",
                 single ? "single" : "double",
                 {}};
  if (scheme_.precision == Precision::single_precision && !single) {
    properties_.warnings.push_back(
        "the " + properties_.kernel +
        " kernel runs in double precision; only the tile kernel has single");
  }
  if (!symmetric) {
    properties_.warnings.emplace_back(
        "dual-row-sum is not symmetric on this model: it keeps no energy exactly, and some modes "
        "may "
        "grow at any step. mass = \"dual\" has neither fault");
  }
  return properties_;
}

}  // namespace dualdyn
