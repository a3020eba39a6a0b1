#pragma once

#include "domain.hpp"
#include "fields/field_algebra.hpp"
#include "spectra/sparse_cholesky.hpp"

namespace dualdyn {

/// Between the fields of one rank and vectors of the free unknowns, in which each shared point
/// counts once, and supports and slides are gone.
class FreeUnknowns {
 public:
  explicit FreeUnknowns(const Domain& domain);

  Index size() const { return all_copies_.cols(); }

  /// Each column is the displacement field of an unknown.
  const SparseMatrix& basis() const { return all_copies_; }

  Eigen::VectorXd from_displacement(const Field& field) const;
  Eigen::VectorXd from_force(const Field& field) const;
  void to_displacement(const Eigen::VectorXd& vector, const Field& field) const;
  void to_force(const Eigen::VectorXd& vector, const Field& field) const;

 private:
  SparseMatrix all_copies_;
  SparseMatrix first_copies_;
};

}  // namespace dualdyn
