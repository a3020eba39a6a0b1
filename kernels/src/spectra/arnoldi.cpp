#include "spectra/arnoldi.hpp"

#include <algorithm>

#include <Spectra/GenEigsSolver.h>

#include <dualdyn/error.hpp>

#include "spectra/dense_eigen.hpp"

namespace dualdyn {
namespace {

/// scale · P A, as Spectra wants it. Its tests have absolute parts, so the scale must give about 1.
struct ScaledProduct {
  using Scalar = double;

  const FieldAlgebra& algebra;
  Operator& matrix;
  InverseMass& inverse_mass;
  Field displacement = algebra.allocate("dualdyn::arnoldi_displacement");
  Field force = algebra.allocate("dualdyn::arnoldi_force");
  double scale = 1.0;

  Index rows() const { return algebra.size(); }
  Index cols() const { return algebra.size(); }

  void perform_op(const double* in, double* out) const {
    copy_in(in, displacement);
    algebra.set_zero(force);
    matrix.add(scale, displacement, force, {});
    inverse_mass.apply(force, displacement);
    copy_out(displacement, out);
  }
};

}  // namespace

double spectral_radius(const FieldAlgebra& algebra, Operator& matrix, InverseMass& inverse_mass) {
  ScaledProduct product{algebra, matrix, inverse_mass};
  const Index size = algebra.size();
  if (size <= 128) {
    Eigen::MatrixXd dense = Eigen::MatrixXd::Identity(size, size);
    for (auto column : dense.colwise()) product.perform_op(column.data(), column.data());
    return general_eigenvalues(dense).cwiseAbs().maxCoeff();
  }
  algebra.set_random(0, product.force);
  Eigen::VectorXd start(size);
  copy_out(product.force, start.data());
  start.normalize();
  product.perform_op(start.data(), start.data());
  product.scale = 1 / start.stableNorm();
  start *= product.scale;

  Spectra::GenEigsSolver<ScaledProduct> solver(product, 1, arnoldi_vectors);
  // A dense cluster at the top does not give a small residual, nor does it need one.
  for (const double tolerance : {1e-10, 1e-3}) {
    solver.init(start.data());
    solver.compute(Spectra::SortRule::LargestMagn,
                   tolerance < 1e-6 ? std::clamp<Index>(1'000'000 / size, 4, 200) : 300, tolerance);
    if (solver.info() == Spectra::CompInfo::Successful)
      return std::abs(solver.eigenvalues()[0]) / product.scale;
  }
  throw NumericalError("the highest frequency of the scheme could not be found");
}

}  // namespace dualdyn
