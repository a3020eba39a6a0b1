#include "operators/system.hpp"

#include <cmath>
#include <numeric>

#include <dualdyn/error.hpp>

#include "operators/dual_mass.hpp"
#include "reference/reference.hpp"
#include "setup/balance.hpp"
#include "setup/conjugate_gradients.hpp"
#include "setup/highest_frequency.hpp"
#include "setup/integrals.hpp"
#include "tile/built_in_stages.hpp"
#include "tile/tile_operator.hpp"

namespace dualdyn {

System::System(const Model& model)
    : scheme_(model.scheme), space_(model), algebra_(space_.points(), space_.components()) {
  const Phase phase("dualdyn::setup_mass");
  masses_ = dualdyn::row_sum_masses(space_);
  const Field diagonal = balanced_diagonal(space_.knots(), space_.duals(), masses_);
  inverse_mass_ = scheme_.kernel == Kernel::reference ? make_reference_dual_mass(space_, diagonal)
                                                      : make_dual_mass(space_, diagonal);
}

Operator& System::stiffness() {
  if (!stiffness_) {
    const Phase phase("dualdyn::setup_stiffness");
    const Grid grid = quadrature_grid(space_, scheme_.quadrature);
    stiffness_ = scheme_.kernel == Kernel::reference
                     ? make_reference_operator(space_, grid, BilinearForm::stiffness)
                     : make_tile_operator(space_, grid, stiffness_row_stage<double>(space_));
  }
  return *stiffness_;
}

std::unique_ptr<Operator> System::make_consistent_mass() const {
  const Grid grid = quadrature_grid(space_, Quadrature::gauss);
  return scheme_.kernel == Kernel::reference
             ? make_reference_operator(space_, grid, BilinearForm::mass)
             : make_tile_operator(space_, grid, inertia_row_stage(space_));
}

Field System::project(const VectorFunction& function, const std::string& key) {
  const Phase phase("dualdyn::project");
  const Field moments = mass_moments(space_, function, key);
  const std::unique_ptr<Operator> mass = make_consistent_mass();
  const auto multiply = [&](const Field& in, const Field& out) {
    double energy = 0.0;
    algebra_.set_zero(out);
    mass->add(1.0, in, out, &energy);
    return energy;
  };
  const auto precondition = [&](const Field& in, const Field& out) { inverse_mass_->apply(in, out); };
  Field result = algebra_.allocate("dualdyn::displacement");
  if (!ConjugateGradients(algebra_).solve(multiply, precondition, moments, result, 1e-13, 20000)) {
    throw NumericalError("the projection of " + key + " did not converge");
  }
  return result;
}

const Properties& System::properties() {
  if (properties_.dofs > 0) return properties_;
  Operator& matrix = stiffness();
  const Phase phase("dualdyn::critical_step");
  const double omega = std::sqrt(largest_eigenvalue(algebra_, matrix, *inverse_mass_));
  const double mass = FieldAlgebra(space_.points(), 1).sum_ranges("dualdyn::total_mass", [&](Index begin, Index end) {
    return std::accumulate(masses_.data() + begin, masses_.data() + end, 0.0);
  });
  properties_ = {space_.components(), space_.dofs(), space_.free_dofs(), mass, omega, 2 / omega,
                 scheme_.kernel == Kernel::reference ? "reference" : "tile"};
  return properties_;
}

}  // namespace dualdyn
