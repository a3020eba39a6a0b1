#pragma once

#include <memory>

#include <Eigen/SparseCore>

namespace dualdyn {

using SparseMatrix = Eigen::SparseMatrix<double>;

/// Eigen's sparse L D Lᵀ, of a symmetric matrix that is positive or nearly so.
class SparseCholesky {
 public:
  /// Reads the lower triangle, and only finds an order of the unknowns.
  explicit SparseCholesky(SparseMatrix matrix);
  ~SparseCholesky();

  /// What `factorise` will take.
  double flops() const;
  double entries() const;

  /// Raises the diagonal by the fraction `shift` of itself, and by more until all pivots are
  /// positive. Throws NumericalError if that does not help.
  void factorise(double shift);

  /// One such attempt. Returns whether all pivots are positive.
  bool try_to_factorise(double shift);

  Eigen::VectorXd solve(const Eigen::VectorXd& right) const;

 private:
  struct Factors;
  SparseMatrix matrix_;
  std::unique_ptr<Factors> factors_;
};

}  // namespace dualdyn
