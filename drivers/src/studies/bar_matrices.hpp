#pragma once

#include <string>
#include <vector>

#include <Eigen/Core>

#include "studies/models.hpp"
#include "system/system.hpp"

namespace dualdyn::studies {

/// The test functions of the paper, as combinations of the splines.
enum class Tests { splines, inverse_gram, least_dual, full_dual };
inline const std::vector<Tests> all_tests{Tests::splines, Tests::inverse_gram, Tests::least_dual,
                                          Tests::full_dual};
std::string tests_name(Tests tests);

Eigen::MatrixXd dense(const BandMatrix& matrix);

/// The matrices of a small bar, probed from the engine's operators. They are before supports.
class BarMatrices {
 public:
  explicit BarMatrices(const Model& model);

  const Space& space() const { return system_.domain().spaces().front(); }
  const Eigen::MatrixXd& stiffness() const { return stiffness_; }
  const Eigen::MatrixXd& mass() const { return mass_; }
  const Eigen::VectorXd& load() const { return load_; }

  /// The indices of the functions that no support holds.
  auto free() const {
    return Eigen::seq(space().free_box(0).begin[0], space().free_box(0).end[0] - 1);
  }

  /// S, before supports.
  Eigen::MatrixXd transformation(Tests tests) const;

  /// S̄, on the free functions.
  Eigen::MatrixXd condensed(Tests tests) const;

  /// S̄ times the free block of a matrix.
  Eigen::MatrixXd transformed(Tests tests, const Eigen::MatrixXd& matrix) const;

  /// The rising frequencies of the transformed consistent system.
  std::vector<double> frequencies(Tests tests) const;

 private:
  System system_;
  Eigen::MatrixXd stiffness_;
  Eigen::MatrixXd mass_;
  Eigen::VectorXd load_;
};

/// A⁻¹ B
Eigen::MatrixXd solve_dense(const Eigen::MatrixXd& a, const Eigen::MatrixXd& b);

/// In the 2-norm.
double condition_number(const Eigen::MatrixXd& matrix);

/// All the frequencies of a model's scheme.
std::vector<double> spectrum(const Model& model);

}  // namespace dualdyn::studies
