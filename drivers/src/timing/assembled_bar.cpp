#include "timing/assembled_bar.hpp"

#include <Eigen/SparseCore>

#include <dualdyn/error.hpp>

#include "process/stopwatch.hpp"

namespace dualdyn {

double time_assembled_bar(const AssembledBar& bar, const History& record, double step,
                          Index steps) {
  const Eigen::SparseMatrix<double, Eigen::RowMajor> sparse = bar.stiffness.sparseView();
  const Eigen::VectorXd factors = step * bar.masses.cwiseInverse();
  Eigen::VectorXd displacement = Eigen::VectorXd::Zero(bar.masses.size());
  Eigen::VectorXd velocity = displacement;
  Eigen::VectorXd residual = displacement;
  const double seconds = best_seconds(3, [&] {
    for (Index n = 0; n < steps; ++n) {
      residual = -record(step * static_cast<double>(n)) * bar.masses;
      if (bar.dense_stiffness) {
        residual.noalias() -= bar.stiffness * displacement;
      } else {
        residual.noalias() -= sparse * displacement;
      }
      if (bar.inverse_mass.size() == 0) {
        velocity += factors.cwiseProduct(residual);
      } else {
        velocity.noalias() += step * bar.inverse_mass * residual;
      }
      displacement += step * velocity;
    }
  });
  if (!displacement.allFinite()) throw NumericalError("an assembled scheme was unstable");
  return seconds;
}

}  // namespace dualdyn
