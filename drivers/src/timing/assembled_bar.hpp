#pragma once

#include <Eigen/Core>

#include <dualdyn/function.hpp>

namespace dualdyn {

/// The matrices with which the paper runs central differences on a bar.
struct AssembledBar {
  Eigen::MatrixXd stiffness;
  bool dense_stiffness = false;  ///< it is stored in compressed rows otherwise
  Eigen::VectorXd masses;        ///< the row sums
  Eigen::MatrixXd inverse_mass;  ///< dense; if empty, the row sums are the mass
};

/// The best time of `steps` steps under a ground acceleration.
double time_assembled_bar(const AssembledBar& bar, const History& record, double step, Index steps);

}  // namespace dualdyn
