#include "spectra/sparse_cholesky.hpp"

#include <algorithm>

#include <Eigen/SparseCholesky>

#include <dualdyn/error.hpp>

namespace dualdyn {

struct SparseCholesky::Factors : Eigen::SimplicialLDLT<SparseMatrix> {
  /// Those of L, which the analysis has laid out.
  Eigen::VectorXd column_lengths() const {
    const Eigen::Map<const Eigen::VectorXi> starts(m_matrix.outerIndexPtr(), cols() + 1);
    return (starts.tail(cols()) - starts.head(cols())).cast<double>();
  }
};

SparseCholesky::SparseCholesky(SparseMatrix matrix) : factors_(std::make_unique<Factors>()) {
  matrix_.swap(matrix);
  factors_->analyzePattern(matrix_);
}

SparseCholesky::~SparseCholesky() = default;

double SparseCholesky::flops() const {
  return factors_->column_lengths().squaredNorm();
}

double SparseCholesky::entries() const {
  return factors_->column_lengths().sum();
}

bool SparseCholesky::try_to_factorise(double shift) {
  factors_->setShift(0.0, 1 + shift);
  factors_->factorize(matrix_);
  return factors_->info() == Eigen::Success && (factors_->vectorD().array() > 0.0).all();
}

void SparseCholesky::factorise(double shift) {
  while (shift < 1e-4) {
    if (try_to_factorise(shift)) {
      SparseMatrix().swap(matrix_);
      return;
    }
    shift = std::max(1e-15, 10 * shift);
  }
  throw NumericalError("a matrix that should be positive could not be factorised");
}

Eigen::VectorXd SparseCholesky::solve(const Eigen::VectorXd& right) const {
  return factors_->solve(right);
}

}  // namespace dualdyn
