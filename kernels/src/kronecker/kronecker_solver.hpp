#pragma once

#include <array>
#include <vector>

#include "kronecker/kronecker_sum.hpp"
#include "runtime/executor.hpp"

namespace dualdyn {

/// Solves with Kronecker products of positive definite band matrices, one direction at a time.
class KroneckerSolver {
 public:
  /// Each term must act on a component of its own, with a factor of 1.
  KroneckerSolver(const Executor& executor, const std::vector<KroneckerSum>& patches);

  /// In place.
  void solve(const Field& field) const;

  /// Lines that are solved together: entry i of line j is first + i · stride + j · pitch.
  struct Bundle {
    Index first;
    Index stride;
    Index pitch;
    Index size;
    Index factors;  ///< where the rows of L begin, each ending in 1 / D
    int lines;
    int reach;
  };

 private:
  const Executor& executor_;
  std::array<Array<Bundle>, 3> bundles_;
  Array<double> factors_;
};

}  // namespace dualdyn
