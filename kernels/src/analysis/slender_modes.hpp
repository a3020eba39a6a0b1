#pragma once

#include <functional>

#include <Eigen/Core>

#include "statics/stiffness_factor.hpp"

namespace dualdyn {

/// In rising order. The shapes are columns of the free unknowns.
struct Eigenpairs {
  Eigen::VectorXd values;  ///< ω²
  Eigen::VectorXd imaginary_parts;
  Eigen::VectorXd errors;  ///< relative
  Eigen::MatrixXd shapes;
};

/// At least the `count` lowest modes of a symmetric scheme, of which the first `rigid` < `count`
/// are rigid. It is Knyazev's block method LOBPCG, with the factors as its preconditioner and the
/// pointwise stiffness in its products, so that ω may be as little as about 1e-10 of `omega_max`.
Eigenpairs slender_modes(System& system, StiffnessFactor& factor, Index count, Index rigid,
                         double omega_max, const std::function<void(double)>& progress);

}  // namespace dualdyn
