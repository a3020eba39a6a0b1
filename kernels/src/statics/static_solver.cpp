#include "statics/static_solver.hpp"

#include <algorithm>
#include <cmath>

#include <dualdyn/error.hpp>

#include "message.hpp"

namespace dualdyn {
namespace {

constexpr double wanted_error = 1e-7;
constexpr int most_corrections = 6;

/// uᵀ M u, with the row sums.
double lumped_square(const FieldAlgebra& algebra, const double* masses, const double* u) {
  const Index points = algebra.points();
  return algebra.sum(
      "dualdyn::lumped_square",
      KOKKOS_LAMBDA(Index i) { return masses[i % points] * u[i] * u[i]; });
}

}  // namespace

StaticSolver::StaticSolver(System& system)
    : system_(system),
      algebra_(system.algebra()),
      factor_(system),
      iteration_(algebra_),
      residual_(algebra_.allocate("dualdyn::static_residual")),
      change_(algebra_.allocate("dualdyn::static_change")) {}

double StaticSolver::find_residual(const Field& load, const Field& displacement) {
  algebra_.copy(load, residual_);
  return system_.executor().total(
      [&](double* slot) { stiffness().add(-1.0, displacement, residual_, {slot}); });
}

bool StaticSolver::correct(const Field& displacement) {
  const auto multiply = [&](const Field& in, const Field& out) {
    algebra_.set_zero(out);
    return system_.executor().total([&](double* slot) { stiffness().add(1.0, in, out, {slot}); });
  };
  const auto precondition = [&](const Field& in, const Field& out) {
    if (!factorised_) return system_.dual_mass().apply(in, out);
    const FreeUnknowns& unknowns = factor_.unknowns();
    unknowns.to_displacement(factor_.solve(unknowns.from_force(in)), out);
  };
  const auto go_on = [&](Index iteration) {
    if (factorised_) return iteration < 200;
    return iteration < 100'000 + 20 * algebra_.whole_size() &&
           !factor_.is_cheaper_than(++products_);
  };
  // The copies of a point hold forces that cancel, and their round-off would swamp a small
  // residual.
  if (factorised_) factor_.unknowns().to_force(factor_.unknowns().from_force(residual_), residual_);
  const bool converged = iteration_.iterate_while(multiply, precondition, residual_, change_,
                                                  factorised_ ? 1e-7 : 1e-13, go_on);
  // What an iteration leaves before it gives way to the factors may not even be finite.
  if (converged || factorised_ || !factor_.is_possible())
    algebra_.combine(1.0, change_, 1.0, displacement);
  return converged;
}

/// As if all of the residual lay in a mode as soft as the solution itself.
double StaticSolver::error_bound(const Field& load, const Field& displacement) {
  const double energy = find_residual(load, displacement);
  system_.dual_mass().apply(residual_, change_);
  const double square = std::abs(algebra_.dot(residual_, change_));
  if (square == 0.0) return 0.0;
  return std::sqrt(square) *
         std::sqrt(lumped_square(algebra_, system_.mass_shares().data(), displacement.data())) /
         std::abs(energy);
}

double StaticSolver::solve(const Field& load, const Field& displacement) {
  // A rigid displacement has no energy, so errors count beside that of the start too.
  const double given_energy = find_residual(load, displacement);
  if (!careful_ && correct(displacement)) {
    const double bound = error_bound(load, displacement);
    if (bound <= wanted_error) return bound;
  }
  careful_ = true;
  factorised_ = factor_.is_possible();
  double error = HUGE_VAL;
  for (int round = 0; round < most_corrections && !(error <= wanted_error); ++round) {
    find_residual(load, displacement);
    const bool converged = correct(displacement);
    const double change = find_residual(load, change_);
    const double energy = std::max(find_residual(load, displacement), 1e-12 * given_energy);
    error = change == 0.0 ? 0.0 : std::sqrt(std::abs(change / energy));
    if (!converged && !factorised_) error = HUGE_VAL;
    if (!std::isfinite(error)) break;
  }
  if (error <= 0.01) return error;
  throw NumericalError(
      message("the static solution did not converge: the body is too slender, or some element too "
              "small, for the digits of a double",
              system_.ranks().alone() ? "" : "; one rank alone can do more, since it factorises"));
}

}  // namespace dualdyn
