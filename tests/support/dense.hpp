#pragma once

#include <Eigen/Eigenvalues>

#include "band_matrix.hpp"

namespace dualdyn::test {

inline Eigen::MatrixXd dense(const BandMatrix& band) {
  Eigen::MatrixXd matrix = Eigen::MatrixXd::Zero(band.size(), band.size());
  for (Index i = 0; i < band.size(); ++i) {
    for (Index j = band.begin(i); j < band.end(i); ++j) matrix(i, j) = band(i, j);
  }
  return matrix;
}

/// Of A x = λ B x, in rising order.
inline Eigen::VectorXd eigenvalues(const Eigen::MatrixXd& a, const Eigen::MatrixXd& b) {
  return Eigen::GeneralizedSelfAdjointEigenSolver<Eigen::MatrixXd>(a, b, Eigen::EigenvaluesOnly)
      .eigenvalues();
}

}  // namespace dualdyn::test
