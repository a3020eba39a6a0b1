#include "band_matrix.hpp"

#include <dualdyn/error.hpp>

namespace dualdyn {

BandFactors::BandFactors(const BandMatrix& matrix) : factors_(matrix.size(), matrix.reach()) {
  std::vector<double> pivots(matrix.size());
  for (Index row = 0; row < matrix.size(); ++row) {
    for (Index column = matrix.begin(row); column <= row; ++column) {
      double entry = matrix(row, column);
      for (Index k = matrix.begin(row); k < column; ++k) {
        entry -= factors_(row, k) * factors_(column, k) * pivots[k];
      }
      if (column < row) {
        factors_.at(row, column) = entry / pivots[column];
      } else {
        pivots[row] = entry;
      }
    }
    if (!(pivots[row] > 0.0)) {
      throw NumericalError(
          "a spline matrix is not positive definite in double precision; grade the knots less "
          "steeply or lower the degree");
    }
    factors_.at(row, row) = 1.0 / pivots[row];
  }
}

void BandFactors::solve(double* x, Index stride, Index count, Index pitch) const {
  const auto subtract = [&](Index row, double factor, Index other) {
    double* target = x + row * stride;
    const double* source = x + other * stride;
    for (Index j = 0; j < count; ++j) target[j * pitch] -= factor * source[j * pitch];
  };
  for (Index row = 0; row < factors_.size(); ++row) {
    for (Index k = factors_.begin(row); k < row; ++k) subtract(row, factors_(row, k), k);
  }
  for (Index row = factors_.size() - 1; row >= 0; --row) {
    const double scale = factors_(row, row);
    for (Index j = 0; j < count; ++j) x[row * stride + j * pitch] *= scale;
    for (Index k = row + 1; k < factors_.end(row); ++k) subtract(row, factors_(k, row), k);
  }
}

}  // namespace dualdyn
