#pragma once

#include <array>

#include "band_matrix.hpp"
#include "space.hpp"

namespace dualdyn {

/// Solves with a Kronecker product of positive definite band matrices, one direction at a time.
class KroneckerSolver {
 public:
  explicit KroneckerSolver(const KroneckerFactors& factors);

  /// In place, on one component of a field.
  void solve(double* x) const;

 private:
  Index3 size_{};
  std::array<BandFactors, 3> factors_;
};

}  // namespace dualdyn
