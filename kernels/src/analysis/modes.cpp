#include "analysis/modes.hpp"

#include <algorithm>
#include <cmath>
#include <complex>
#include <utility>

#include <dualdyn/error.hpp>

#include "analysis/slender_modes.hpp"
#include "message.hpp"
#include "spectra/dense_eigen.hpp"
#include "statics/rigid_motions.hpp"
#include "system/rest_state.hpp"

namespace dualdyn {
namespace {

using Matrix = Eigen::MatrixXd;
using Vector = Eigen::VectorXd;

/// Up to this many unknowns, the subspace is the whole space.
constexpr Index dense_limit = 400;

Index subspace_size(Index free_dofs, Index count) {
  const Index size = count + std::max<Index>(6, count / 2);
  return free_dofs <= std::max(dense_limit, 3 * size) ? free_dofs : size;
}

/// Subspace iteration with Chebyshev filters on K P, whose eigenvectors are the modes' momenta.
/// A block method finds repeated and rigid modes, and this one needs neither a solve nor P⁻¹.
class SubspaceIteration {
 public:
  SubspaceIteration(System& system, const FreeUnknowns& unknowns, Index size, double omega_max)
      : system_(system),
        unknowns_(unknowns),
        algebra_(system.algebra()),
        symmetric_(system.inverse_mass().symmetric()),
        top_(1.02 * std::pow(omega_max, 2)),
        current_(algebra_.allocate("dualdyn::modes_current")),
        previous_(algebra_.allocate("dualdyn::modes_previous")),
        velocity_(algebra_.allocate("dualdyn::modes_velocity")),
        momenta_(Matrix::Identity(unknowns.size(), size)),
        shapes_(unknowns.size(), size) {
    for (Index column = 0; column < size && !is_whole(); ++column) {
      algebra_.set_random(column + 1, current_);
      momenta_.col(column) = unknowns.from_force(current_);
    }
    rayleigh_ritz();
    // At high degrees the unit vectors are a badly conditioned basis, and the first Ritz vectors a
    // good one.
    if (symmetric_ && is_whole()) rayleigh_ritz();
  }

  bool is_whole() const { return momenta_.cols() == momenta_.rows(); }

  /// Each error is that of its eigenvalue: round-off, and what an iteration may have left.
  Eigenpairs result() const {
    const Eigen::ArrayXd sizes =
        (values_.array().square() + imaginary_parts_.array().square()).sqrt();
    Eigen::ArrayXd errors = 0.1 * noise() / sizes;
    if (!is_whole()) errors += (1000 * noise() / sizes).square();
    return {values_, imaginary_parts_, errors, shapes_};
  }

  /// What round-off in K leaves of an eigenvalue or a residual.
  double noise() const { return 1e-14 * top_; }

  /// |K P q - λ q| in the norm of P, over what is good enough for ω to about 1e-10.
  double misfit(Index mode) {
    if (!symmetric_) return residuals_[mode] / (1e-9 * std::abs(values_[mode]) + 1000 * noise());
    unknowns_.to_displacement(shapes_.col(mode), velocity_);
    unknowns_.to_force(-values_[mode] * momenta_.col(mode), current_);
    system_.stiffness().add(1.0, velocity_, current_, {});
    system_.inverse_mass().apply(current_, velocity_);
    const double residual = std::sqrt(std::abs(algebra_.dot(current_, velocity_)));
    return residual / (1e-6 * std::abs(values_[mode]) + 1000 * noise());
  }

  /// Of the next filter. The lowest modes gain at most e^8, so that the columns stay independent.
  Index degree() const {
    return static_cast<Index>(
        std::clamp(8 / std::acosh((top_ + cut()) / (top_ - cut())), 2.0, 1e5));
  }

  /// Damps all above the subspace's highest Ritz value. Calls `tick` after each column.
  void iterate(Index converged, const std::function<void()>& tick) {
    const double centre = (top_ + cut()) / 2;
    const double radius = (top_ - cut()) / 2;
    const Index steps = degree();
    for (Index column = converged; column < momenta_.cols(); ++column) {
      unknowns_.to_force(momenta_.col(column), current_);
      algebra_.set_zero(previous_);
      for (Index k = 0; k < steps; ++k) {
        const double factor = (k == 0 ? 1 : 2) / radius;
        system_.inverse_mass().apply(current_, velocity_);
        algebra_.combine(factor * centre, current_, -1.0, previous_);
        system_.stiffness().add(-factor, velocity_, previous_, {});
        std::swap(current_, previous_);
      }
      momenta_.col(column) = unknowns_.from_force(current_).normalized();
      tick();
    }
    rayleigh_ritz();
  }

 private:
  double cut() const { return std::clamp(values_[values_.size() - 1], noise(), top_ / 2); }

  /// Fills a column of the shapes, and returns their forces.
  Vector force_of(Index column) {
    unknowns_.to_force(momenta_.col(column), current_);
    system_.inverse_mass().apply(current_, velocity_);
    shapes_.col(column) = unknowns_.from_displacement(velocity_);
    algebra_.set_zero(current_);
    system_.stiffness().add(1.0, velocity_, current_, {});
    return unknowns_.from_force(current_);
  }

  /// A complex pair of eigenvectors is kept as its real and imaginary parts.
  void unsymmetric_rayleigh_ritz() {
    orthonormalise(momenta_);
    Matrix forces(momenta_.rows(), momenta_.cols());
    for (Index column = 0; column < momenta_.cols(); ++column)
      forces.col(column) = force_of(column);
    const Matrix projected = momenta_.transpose() * forces;
    const Eigensystem ritz = general_eigensystem(projected);
    values_ = ritz.values.real();
    imaginary_parts_ = ritz.values.imag();
    forces.noalias() -= momenta_ * projected;
    residuals_ = (forces * ritz.vectors).colwise().norm();
    momenta_ *= ritz.vectors;
    shapes_ *= ritz.vectors;
  }

  void rayleigh_ritz() {
    if (!symmetric_) return unsymmetric_rayleigh_ritz();
    const Index size = momenta_.cols();
    Matrix stiffness(size, size);
    for (Index column = 0; column < size; ++column) {
      const Vector force = force_of(column);
      stiffness.row(column).head(column + 1) = force.transpose() * shapes_.leftCols(column + 1);
    }
    const Eigensystem ritz = symmetric_eigensystem(stiffness, momenta_.transpose() * shapes_);
    values_ = ritz.values.real();
    imaginary_parts_ = ritz.values.imag();
    momenta_ *= ritz.vectors;
    shapes_ *= ritz.vectors;
  }

  System& system_;
  const FreeUnknowns& unknowns_;
  const FieldAlgebra& algebra_;
  bool symmetric_;
  double top_;  // above all eigenvalues
  Field current_;
  Field previous_;
  Field velocity_;
  Matrix momenta_;
  Matrix shapes_;
  Vector values_;
  Vector imaginary_parts_;
  Vector residuals_;  // kept only without symmetry
};

/// Nothing if it gives way to the factors, which it does only if `may_factorise`.
std::optional<Eigenpairs> filtered_modes(System& system, StiffnessFactor& factor, Index count,
                                         double omega_max, bool may_factorise,
                                         const std::function<void(double)>& progress) {
  const Index size = subspace_size(factor.unknowns().size(), count);
  SubspaceIteration subspace(system, factor.unknowns(), size, omega_max);
  // In products with the stiffness. Those of the other way's own iteration count against it.
  const double per_step = system.scheme().mass == Mass::consistent ? 30.0 : 1.0;
  double products = -300.0 * static_cast<double>(size);
  for (int round = 0; !subspace.is_whole(); ++round) {
    Index converged = 0;
    while (converged < count && subspace.misfit(converged) <= 1.0) ++converged;
    if (converged == count) break;
    products += per_step * static_cast<double>(subspace.degree() * (size - converged));
    if (may_factorise && factor.is_cheaper_than(round == 500 ? HUGE_VAL : products))
      return std::nullopt;
    if (round == 500) throw NumericalError("the modes did not converge; ask for a few more");
    const double done = std::clamp(1 - std::log10(subspace.misfit(count - 1)) / 7, 0.0, 1.0);
    subspace.iterate(converged, [&] { progress(done); });
  }
  return subspace.result();
}

}  // namespace

std::vector<Mode> lowest_modes(System& system, Index count, std::optional<double> omega_max,
                               const std::function<void(double)>& progress) {
  const Index free_dofs = system.domain().free_dofs();
  if (count < 1 || count > free_dofs) {
    throw InputError("--count", message("must be from 1 to the number of free unknowns, ",
                                        free_dofs, ", not ", count));
  }
  const Phase phase("dualdyn::modes");
  const auto report = [&](double done) {
    if (progress) progress(done);
  };
  const double highest = omega_max ? *omega_max : RestState(system).omega_max();
  const Index rigid = rigid_mode_count(system.domain());
  const bool may_factorise = system.scheme().mass != Mass::dual_row_sum && rigid < count;
  StiffnessFactor factor(system);
  std::optional<Eigenpairs> found =
      filtered_modes(system, factor, count, highest, may_factorise, report);
  if (!found || (may_factorise && !(found->errors[rigid] < 1e-7) && factor.is_possible()))
    found = slender_modes(system, factor, count, rigid, highest, report);

  std::vector<Mode> modes;
  for (Index i = 0; i < count; ++i) {
    Mode mode{0.0, 0.0, system.algebra().allocate("dualdyn::mode_shape")};
    if (i >= rigid) {
      const auto omega = std::sqrt(std::complex(found->values[i], found->imaginary_parts[i]));
      mode = {omega.real(), std::abs(omega.imag()), mode.shape, found->errors[i] / 2};
    }
    if (!(mode.error < 0.1)) {
      throw NumericalError(message("mode ", i + 1,
                                   " is lost in round-off beside the highest frequency, ", highest,
                                   ": the body is too slender, or some element too small",
                                   may_factorise ? "" : ". mass = \"dual\" reaches further"));
    }
    const Vector entries = factor.unknowns().basis() * found->shapes.col(i);
    Index largest = 0;
    entries.cwiseAbs().maxCoeff(&largest);
    factor.unknowns().to_displacement(found->shapes.col(i) / entries[largest], mode.shape);
    modes.push_back(std::move(mode));
  }
  return modes;
}

double modes_memory_bytes(double dofs, Index count) {
  const auto size = std::min(
      dofs, static_cast<double>(subspace_size(static_cast<Index>(std::min(dofs, 1e18)), count)));
  return sizeof(double) * (4 * size * dofs + 5 * size * size);
}

}  // namespace dualdyn
