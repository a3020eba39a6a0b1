#include "studies/bar_matrices.hpp"

#include <array>

#include <Eigen/LU>

#include "analysis/modes.hpp"
#include "dual_basis.hpp"
#include "spectra/dense_eigen.hpp"
#include "statics/assembly.hpp"
#include "system/model_forces.hpp"

namespace dualdyn::studies {
namespace {

using Eigen::MatrixXd;

MatrixXd probed(const System& system, Operator& matrix) {
  const Space& space = system.domain().spaces().front();
  const CsrMatrix csr = assemble(system.algebra(), system.domain(), matrix);
  MatrixXd result = MatrixXd::Zero(space.dofs(), space.dofs());
  for (Index row = 0; row < space.dofs(); ++row) {
    for (int entry = csr.starts[row]; entry < csr.starts[row + 1]; ++entry)
      result(row, csr.columns[entry]) = csr.values[entry];
  }
  return result;
}

MatrixXd inverse(const MatrixXd& matrix) {
  return solve_dense(matrix, MatrixXd::Identity(matrix.rows(), matrix.cols()));
}

BandMatrix duals(const Space& space, Tests tests) {
  const KnotVector& knots = space.knots().front();
  return approximate_dual(knots, tests == Tests::least_dual ? 1 : knots.degree());
}

}  // namespace

std::string tests_name(Tests tests) {
  return std::array{"splines", "inverse Gram", "duals q=1", "duals q=p"}.at(
      static_cast<std::size_t>(tests));
}

MatrixXd dense(const BandMatrix& matrix) {
  return MatrixXd::NullaryExpr(matrix.size(), matrix.size(),
                               [&](Index row, Index column) { return matrix(row, column); });
}

BarMatrices::BarMatrices(const Model& model)
    : system_(model),
      stiffness_(probed(system_, system_.stiffness())),
      mass_(probed(system_, *system_.make_consistent_mass())) {
  const Field force = system_.algebra().allocate("dualdyn::study_load");
  LoadsAtRest(model, system_).add_at(0.0, 1.0, force);
  load_.resize(space().dofs());
  copy_out(force, load_.data());
}

MatrixXd BarMatrices::transformation(Tests tests) const {
  if (tests == Tests::splines) return MatrixXd::Identity(space().dofs(), space().dofs());
  return tests == Tests::inverse_gram ? inverse(dense(space().grams()[0]))
                                      : dense(duals(space(), tests));
}

MatrixXd BarMatrices::condensed(Tests tests) const {
  if (tests == Tests::splines) return transformation(tests)(free(), free());
  if (tests == Tests::inverse_gram) return inverse(dense(space().grams()[0])(free(), free()));
  return dense(space().condense({duals(space(), tests), {}, {}}, 0)[0])(free(), free());
}

MatrixXd BarMatrices::transformed(Tests tests, const MatrixXd& matrix) const {
  return condensed(tests) * MatrixXd(matrix(free(), free()));
}

std::vector<double> BarMatrices::frequencies(Tests tests) const {
  const Eigen::VectorXd omega =
      general_eigenvalues(solve_dense(transformed(tests, mass_), transformed(tests, stiffness_)))
          .cwiseSqrt()
          .real();
  return {omega.begin(), omega.end()};
}

MatrixXd solve_dense(const MatrixXd& a, const MatrixXd& b) {
  return a.partialPivLu().solve(b);
}

double condition_number(const MatrixXd& matrix) {
  const auto norm = [](const MatrixXd& a) {
    return std::sqrt(
        symmetric_eigensystem(a.transpose() * a, MatrixXd::Identity(a.rows(), a.rows()))
            .values.real()
            .maxCoeff());
  };
  return norm(matrix) * norm(inverse(matrix));
}

std::vector<double> spectrum(const Model& model) {
  System system(model);
  std::vector<double> omega;
  for (const Mode& mode : lowest_modes(system, system.domain().free_dofs()))
    omega.push_back(mode.omega);
  return omega;
}

}  // namespace dualdyn::studies
