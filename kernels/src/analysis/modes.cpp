#include "analysis/modes.hpp"

#include <algorithm>
#include <cmath>
#include <complex>
#include <utility>

#include <dualdyn/error.hpp>

#include "message.hpp"
#include "spectra/dense_eigen.hpp"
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

Vector as_vector(const Field& field) {
  Vector vector(field.size());
  copy_out(field, vector.data());
  return vector;
}

void assign(const Field& field, const Vector& vector) {
  copy_in(vector.data(), field);
}

/// Subspace iteration with Chebyshev filters on K P, whose eigenvectors are the modes' momenta.
/// A block method finds repeated and rigid modes, and this one needs neither a solve nor P⁻¹.
class SubspaceIteration {
 public:
  SubspaceIteration(System& system, Index size, double omega_max)
      : system_(system),
        algebra_(system.algebra()),
        symmetric_(system.inverse_mass().symmetric()),
        top_(1.02 * std::pow(omega_max, 2)),
        current_(algebra_.allocate("dualdyn::modes_current")),
        previous_(algebra_.allocate("dualdyn::modes_previous")),
        velocity_(algebra_.allocate("dualdyn::modes_velocity")),
        free_(Vector::Zero(algebra_.size())),
        momenta_(Matrix::Zero(algebra_.size(), size)),
        shapes_(algebra_.size(), size) {
    const Domain& domain = system.domain();
    free_.setOnes();
    domain.clear_fixed(free_.data());
    Index column = 0;
    if (size == domain.free_dofs()) {
      Vector first_copies = free_;
      for (const Joint& joint : domain.joints()) {
        for (std::size_t k = 1; k < joint.copies.size(); ++k)
          first_copies(Eigen::seqN(joint.copies[k], domain.components(), domain.points()))
              .setZero();
      }
      for (Index entry = 0; entry < domain.entries(); ++entry) {
        if (first_copies[entry] != 0.0) momenta_(entry, column++) = 1.0;
      }
    }
    for (; column < size; ++column) {
      algebra_.set_random(column + 1, current_);
      momenta_.col(column) = as_vector(current_).cwiseProduct(free_);
    }
    rayleigh_ritz();
    // At high degrees the unit vectors are a badly conditioned basis, and the first Ritz vectors a
    // good one.
    if (symmetric_ && size == domain.free_dofs()) rayleigh_ritz();
  }

  /// Zero where round-off hides it.
  std::complex<double> frequency(Index mode) const {
    const std::complex<double> square(values_[mode], imaginary_parts_[mode]);
    return std::abs(square) > noise() ? std::sqrt(square) : 0.0;
  }
  auto shape(Index mode) const { return shapes_.col(mode); }

  /// What round-off in K leaves of an eigenvalue or a residual.
  double noise() const { return 1e-14 * top_; }

  /// |K P q - λ q| in the norm of P, over what is good enough for ω to about 1e-10.
  double misfit(Index mode) {
    if (!symmetric_) return residuals_[mode] / (1e-9 * std::abs(values_[mode]) + 1000 * noise());
    assign(velocity_, shapes_.col(mode));
    assign(current_, -values_[mode] * momenta_.col(mode));
    system_.stiffness().add(1.0, velocity_, current_, {});
    system_.inverse_mass().apply(current_, velocity_);
    const double residual = std::sqrt(std::abs(algebra_.dot(current_, velocity_)));
    return residual / (1e-6 * std::abs(values_[mode]) + 1000 * noise());
  }

  /// Damps all above the subspace's highest Ritz value. The lowest modes gain at most e^8, so that
  /// the columns stay independent.
  void iterate(Index converged) {
    const double cut = std::min(values_[values_.size() - 1], top_ / 2);
    const double centre = (top_ + cut) / 2;
    const double radius = (top_ - cut) / 2;
    const auto degree = static_cast<Index>(std::clamp(8 / std::acosh(centre / radius), 2.0, 1e5));
    for (Index column = converged; column < momenta_.cols(); ++column) {
      assign(current_, momenta_.col(column));
      algebra_.set_zero(previous_);
      for (Index k = 0; k < degree; ++k) {
        const double factor = (k == 0 ? 1 : 2) / radius;
        system_.inverse_mass().apply(current_, velocity_);
        algebra_.combine(factor * centre, current_, -1.0, previous_);
        system_.stiffness().add(-factor, velocity_, previous_, {});
        std::swap(current_, previous_);
      }
      momenta_.col(column) = as_vector(current_).cwiseProduct(free_).normalized();
    }
    rayleigh_ritz();
  }

 private:
  /// Fills a column of the shapes, and returns their forces.
  Vector force_of(Index column) {
    assign(current_, momenta_.col(column));
    system_.inverse_mass().apply(current_, velocity_);
    shapes_.col(column) = as_vector(velocity_);
    momenta_.col(column) = as_vector(current_);  // as the mass has shared it out
    algebra_.set_zero(current_);
    system_.stiffness().add(1.0, velocity_, current_, {});
    return as_vector(current_);
  }

  /// A complex pair of eigenvectors is kept as its real and imaginary parts.
  void unsymmetric_rayleigh_ritz() {
    orthonormalise(momenta_);
    Matrix forces(momenta_.rows(), momenta_.cols());
    for (Index column = 0; column < momenta_.cols(); ++column)
      forces.col(column) = force_of(column).cwiseProduct(free_);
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
  const FieldAlgebra& algebra_;
  bool symmetric_;
  double top_;  // above all eigenvalues
  Field current_;
  Field previous_;
  Field velocity_;
  Vector free_;  // 1 where no support holds
  Matrix momenta_;
  Matrix shapes_;
  Vector values_;
  Vector imaginary_parts_;
  Vector residuals_;  // kept only without symmetry
};

}  // namespace

std::vector<Mode> lowest_modes(System& system, Index count, std::optional<double> omega_max,
                               const std::function<void(double)>& progress) {
  const Index free_dofs = system.domain().free_dofs();
  if (count < 1 || count > free_dofs) {
    throw InputError("--count", message("must be from 1 to the number of free unknowns, ",
                                        free_dofs, ", not ", count));
  }
  const Phase phase("dualdyn::modes");
  const Index size = subspace_size(free_dofs, count);
  SubspaceIteration subspace(system, size, omega_max ? *omega_max : RestState(system).omega_max());
  for (int round = 0; size < free_dofs; ++round) {
    Index converged = 0;
    while (converged < count && subspace.misfit(converged) <= 1.0) ++converged;
    if (converged == count) break;
    if (round == 500) throw NumericalError("the modes did not converge; ask for a few more");
    if (progress) progress(std::clamp(1 - std::log10(subspace.misfit(count - 1)) / 7, 0.0, 1.0));
    subspace.iterate(converged);
  }

  std::vector<Mode> modes;
  for (Index i = 0; i < count; ++i) {
    const std::complex<double> omega = subspace.frequency(i);
    Mode mode{omega.real(), std::abs(omega.imag()),
              system.algebra().allocate("dualdyn::mode_shape")};
    Index largest = 0;
    subspace.shape(i).cwiseAbs().maxCoeff(&largest);
    assign(mode.shape, subspace.shape(i) / subspace.shape(i)[largest]);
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
