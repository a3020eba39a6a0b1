#pragma once

#include <memory>
#include <optional>

#include "statics/free_unknowns.hpp"
#include "system/system.hpp"

namespace dualdyn {

/// The matrix of an operator on the free unknowns.
SparseMatrix assemble_on(const FreeUnknowns& unknowns, const System& system, Operator& symmetric);

/// The stiffness of a linear system as a sparse factorisation, for bodies so slender that
/// iterations alone are slow or lose the soft modes. The factors are only a preconditioner: they
/// have the round-off of an assembled matrix. The system must outlive it.
class StiffnessFactor {
 public:
  explicit StiffnessFactor(System& system) : system_(system) {}

  /// Whether factorising costs no more than this many products with the stiffness. An iteration
  /// that asks as it goes thus takes at most a few times as long as the faster of the two ways.
  /// It is false on several ranks, and for factors of more than about a gigabyte.
  bool is_cheaper_than(double products);
  bool is_possible() { return is_cheaper_than(HUGE_VAL); }

  /// Factorises on its first call; that must be possible. Rigid motions come out very large.
  Eigen::VectorXd solve(const Eigen::VectorXd& force);

  /// System::make_pointwise_stiffness, and the free unknowns. Both are made on first use.
  Operator& pointwise();
  const FreeUnknowns& unknowns();

 private:
  void analyse();

  System& system_;
  std::unique_ptr<Operator> pointwise_;
  std::optional<FreeUnknowns> unknowns_;
  std::optional<SparseCholesky> factors_;
  double product_seconds_ = 0.0;  // these three by estimate
  double assembly_seconds_ = 0.0;
  double factor_seconds_ = 0.0;
  bool factorised_ = false;
};

}  // namespace dualdyn
