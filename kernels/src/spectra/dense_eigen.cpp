#include "spectra/dense_eigen.hpp"

#include <algorithm>
#include <numeric>
#include <vector>

#include <Eigen/Eigenvalues>

#include <dualdyn/error.hpp>

namespace dualdyn {
namespace {

template <class Solver>
void check(const Solver& solver) {
  if (solver.info() != Eigen::Success || !solver.eigenvalues().allFinite()) {
    throw NumericalError("a dense eigenvalue problem broke down");
  }
}

std::vector<Eigen::Index> rising_order(const Eigen::VectorXcd& values) {
  std::vector<Eigen::Index> order(values.size());
  std::iota(order.begin(), order.end(), 0);
  std::stable_sort(order.begin(), order.end(),
                   [&](auto i, auto j) { return values[i].real() < values[j].real(); });
  return order;
}

}  // namespace

Eigensystem symmetric_eigensystem(const Eigen::MatrixXd& a, const Eigen::MatrixXd& b) {
  const Eigen::GeneralizedSelfAdjointEigenSolver<Eigen::MatrixXd> solver(a, b);
  check(solver);
  return {solver.eigenvalues(), solver.eigenvectors()};
}

Eigensystem general_eigensystem(const Eigen::MatrixXd& matrix) {
  const Eigen::EigenSolver<Eigen::MatrixXd> solver(matrix);
  check(solver);
  const std::vector<Eigen::Index> order = rising_order(solver.eigenvalues());
  Eigensystem system{solver.eigenvalues()(order), solver.pseudoEigenvectors()(Eigen::all, order)};
  system.vectors.colwise().normalize();
  return system;
}

Eigen::VectorXcd general_eigenvalues(const Eigen::MatrixXd& matrix) {
  const Eigen::EigenSolver<Eigen::MatrixXd> solver(matrix, false);
  check(solver);
  return solver.eigenvalues()(rising_order(solver.eigenvalues()));
}

void orthonormalise(Eigen::MatrixXd& columns) {
  // Gram and Schmidt's method, twice over. Unlike Householder's it keeps rows of zeros.
  for (Eigen::Index k = 0; k < 2 * columns.cols(); ++k) {
    const Eigen::Index j = k / 2;
    const Eigen::VectorXd overlaps = columns.leftCols(j).transpose() * columns.col(j);
    columns.col(j) -= columns.leftCols(j) * overlaps;
    columns.col(j).normalize();
  }
}

}  // namespace dualdyn
