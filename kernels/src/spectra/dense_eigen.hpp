#pragma once

#include <Eigen/Core>

// Eigen's dense solvers, instantiated once because they compile slowly. All throw NumericalError
// if they fail.

namespace dualdyn {

/// In the rising order of the real parts. The vectors are real: a complex pair of them is given by
/// its real and its imaginary part.
struct Eigensystem {
  Eigen::VectorXcd values;
  Eigen::MatrixXd vectors;
};

/// A x = λ B x with B positive definite, from the lower triangles. xᵀ B x = 1.
Eigensystem symmetric_eigensystem(const Eigen::MatrixXd& a, const Eigen::MatrixXd& b);

/// The vectors have length 1.
Eigensystem general_eigensystem(const Eigen::MatrixXd& matrix);

Eigen::VectorXcd general_eigenvalues(const Eigen::MatrixXd& matrix);

/// Replaces the columns by an orthonormal basis of their span.
void orthonormalise(Eigen::MatrixXd& columns);

}  // namespace dualdyn
