#include "analysis/slender_modes.hpp"

#include <algorithm>
#include <cmath>

#include <dualdyn/error.hpp>

#include "algebra/conjugate_gradients.hpp"
#include "spectra/dense_eigen.hpp"

namespace dualdyn {
namespace {

constexpr double wanted_eigenvalue_error = 1e-11;

/// The stiffness and the scheme's mass, on the free unknowns.
class Pencil {
 public:
  Pencil(System& system, StiffnessFactor& factor)
      : system_(system),
        algebra_(system.algebra()),
        factor_(factor),
        unknowns_(factor.unknowns()),
        consistent_(system.consistent_mass()),
        iteration_(algebra_),
        in_(algebra_.allocate("dualdyn::modes_in")),
        out_(algebra_.allocate("dualdyn::modes_out")) {}

  Eigen::VectorXd force(const Eigen::VectorXd& shape) {
    unknowns_.to_displacement(shape, in_);
    algebra_.set_zero(out_);
    factor_.pointwise().add(1.0, in_, out_, {});
    return unknowns_.from_force(out_);
  }

  /// Most schemes define only the inverse mass, so this is a solve with that.
  Eigen::VectorXd momentum(const Eigen::VectorXd& shape) {
    unknowns_.to_displacement(shape, in_);
    const auto multiply = [&](const Field& in, const Field& out) {
      system_.inverse_mass().apply(in, out);
      return algebra_.dot(in, out);
    };
    const auto nearby_mass = [&](const Field& in, const Field& out) {
      if (system_.scheme().mass == Mass::row_sum) return multiply_by_row_sums(in, out);
      algebra_.set_zero(out);
      consistent_->add(1.0, in, out, {});
    };
    if (system_.scheme().mass == Mass::consistent) {
      nearby_mass(in_, out_);
    } else if (!iteration_.iterate(multiply, nearby_mass, in_, out_, 1e-11, 20000)) {
      throw NumericalError("the momentum of a mode could not be found");
    }
    return unknowns_.from_force(out_);
  }

  Eigen::VectorXd random_force(Index seed) {
    algebra_.set_random(seed, in_);
    return unknowns_.from_force(in_);
  }

  void multiply_by_row_sums(const Field& in, const Field& out) const {
    const double* masses = system_.mass_shares().data();
    const double* given = in.data();
    double* result = out.data();
    const Index points = algebra_.points();
    algebra_.for_entries(
        "dualdyn::row_sum_momentum",
        KOKKOS_LAMBDA(Index i) { result[i] = masses[i % points] * given[i]; });
  }

 private:
  System& system_;
  const FieldAlgebra& algebra_;
  StiffnessFactor& factor_;
  const FreeUnknowns& unknowns_;
  std::shared_ptr<Operator> consistent_;
  ConjugateGradients iteration_;
  Field in_;
  Field out_;
};

/// Shapes that are orthonormal in the mass, with their momenta and forces.
class Subspace {
 public:
  Subspace(Pencil& pencil, Index unknowns, Index capacity)
      : shapes(unknowns, capacity),
        momenta(unknowns, capacity),
        forces(unknowns, capacity),
        values(capacity),
        pencil_(pencil) {}

  /// Adds what is new in a shape, unless round-off is all that is.
  void append(Eigen::VectorXd shape) {
    if (size == shapes.cols()) return;
    const double length = shape.norm();
    for (int pass = 0; pass < 3; ++pass)
      shape -= shapes.leftCols(size) * (momenta.leftCols(size).transpose() * shape);
    if (!(shape.norm() > 1e-13 * length)) return;
    const Eigen::VectorXd momentum = pencil_.momentum(shape.normalized());
    const double scale = 1 / std::sqrt(momentum.dot(shape.normalized()));
    shapes.col(size) = scale * shape.normalized();
    momenta.col(size) = scale * momentum;
    forces.col(size) = pencil_.force(shapes.col(size));
    ++size;
  }

  /// Turns the shapes into Ritz vectors, and keeps the lowest. A dense solver's error is relative
  /// to its largest eigenvalue, so those far below that are found again on their own.
  void keep_lowest(Index kept) {
    for (Index open = size; open > 0;) {
      const Eigensystem ritz =
          symmetric_eigensystem(forces.leftCols(open).transpose() * shapes.leftCols(open),
                                momenta.leftCols(open).transpose() * shapes.leftCols(open));
      values.head(open) = ritz.values.real();
      shapes.leftCols(open) *= ritz.vectors;
      momenta.leftCols(open) *= ritz.vectors;
      const double cut = 1e-4 * values[open - 1];
      const Index changed = open;
      open = std::min<Index>(open - 1, (values.head(open).array() < cut).count());
      for (Index i = 0; i < std::min(changed, std::max(open, kept)); ++i)
        forces.col(i) = pencil_.force(shapes.col(i));
    }
    size = std::min(size, kept);
  }

  Eigen::MatrixXd shapes;
  Eigen::MatrixXd momenta;
  Eigen::MatrixXd forces;
  Eigen::VectorXd values;
  Index size = 0;

 private:
  Pencil& pencil_;
};

}  // namespace

Eigenpairs slender_modes(System& system, StiffnessFactor& factor, Index count, Index rigid,
                         double omega_max, const std::function<void(double)>& progress) {
  const Index unknowns = factor.unknowns().size();
  const Index size = std::min(unknowns, count + std::max<Index>(6, count / 2));
  Pencil pencil(system, factor);
  Subspace subspace(pencil, unknowns, std::min(unknowns, 3 * size));
  for (Index seed = 1; subspace.size < size; ++seed) subspace.append(pencil.random_force(seed));
  subspace.keep_lowest(size);

  // rᵀ K⁻¹ r, for the residual r, is about the error of an eigenvalue.
  const double noise = std::pow(3e-15 * omega_max, 2);
  Eigen::VectorXd errors(size);
  Eigen::MatrixXd earlier;
  for (int round = 0;; ++round) {
    Eigen::MatrixXd corrections(unknowns, size);
    for (Index i = 0; i < size; ++i) {
      const Eigen::VectorXd residual =
          subspace.forces.col(i) - subspace.values[i] * subspace.momenta.col(i);
      corrections.col(i) = factor.solve(residual);
      errors[i] = std::abs(residual.dot(corrections.col(i)) / subspace.values[std::max(i, rigid)]);
    }
    const auto is_open = [&](Index i) {
      return errors[i] >
             wanted_eigenvalue_error + noise / std::abs(subspace.values[std::max(i, rigid)]);
    };
    Index converged = 0;
    while (converged < count && !is_open(converged)) ++converged;
    if (converged == count || round == 100) break;
    progress(std::clamp(std::log(errors.head(count).maxCoeff()) / std::log(wanted_eigenvalue_error),
                        0.0, 1.0));
    for (Index i = 0; i < size; ++i) {
      if (is_open(i)) subspace.append(corrections.col(i));
    }
    for (Index i = 0; i < earlier.cols(); ++i) {
      if (is_open(i)) subspace.append(earlier.col(i));
    }
    earlier = subspace.shapes.leftCols(size);
    subspace.keep_lowest(size);
  }
  return {subspace.values.head(size), Eigen::VectorXd::Zero(size), errors,
          subspace.shapes.leftCols(size)};
}

}  // namespace dualdyn
