#pragma once

#include <algorithm>
#include <cstdlib>
#include <vector>

#include <dualdyn/knot_vector.hpp>

namespace dualdyn {

/// A square matrix with `reach` diagonals on each side of the main one.
class BandMatrix {
 public:
  /// The 1 x 1 identity: the factor of a direction beyond the dimension.
  BandMatrix() = default;
  BandMatrix(Index size, int reach)
      : size_(size), reach_(reach), entries_(size * (2 * reach + 1), 0.0) {}

  Index size() const { return size_; }
  int reach() const { return reach_; }

  /// The columns of `row` that lie in the band are begin <= column < end.
  Index begin(Index row) const { return std::max<Index>(0, row - reach_); }
  Index end(Index row) const { return std::min(size_, row + reach_ + 1); }

  /// An entry in the band.
  double& at(Index row, Index column) { return entries_[2 * row * reach_ + column + reach_]; }

  /// Any entry; zero outside the band and outside the matrix.
  double operator()(Index row, Index column) const {
    if (row < 0 || row >= size_ || column < begin(row) || column >= end(row)) return 0.0;
    return entries_[2 * row * reach_ + column + reach_];
  }

 private:
  Index size_ = 1;
  int reach_ = 0;
  std::vector<double> entries_{1.0};
};

/// The factors L D Lᵀ of a symmetric positive definite band matrix.
///
/// Eigen has no band solver, and its sparse one cannot sweep the strided lines of a field in place.
class BandFactors {
 public:
  BandFactors() = default;

  /// Throws NumericalError if the matrix is not positive definite.
  explicit BandFactors(const BandMatrix& matrix);

  /// Solves in place for `count` right-hand sides. Entry i of side j is x[i * stride + j * pitch].
  void solve(double* x, Index stride, Index count, Index pitch) const;

  /// L below the diagonal, and 1 / D on it.
  const BandMatrix& entries() const { return factors_; }

 private:
  BandMatrix factors_;
};

}  // namespace dualdyn
