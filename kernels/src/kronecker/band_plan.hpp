#pragma once

#include <utility>
#include <vector>

#include "kronecker/kronecker_sum.hpp"

namespace dualdyn {

/// The passes that apply part of a KroneckerSum, with each shared product taken once: first across
/// the planes (direction 2), then across the rows (1), last along the rows (0).
/// A slot holds one plane of an intermediate result.
struct BandPlan {
  /// Fills one slot per matrix. The slots are numbered in this order, and those of `mixes` follow.
  struct Input {
    int component;
    std::vector<int> matrices;
  };
  using Mix = std::vector<std::pair<double, int>>;  ///< a sum of factor times slot
  struct RowTerm {
    double factor;
    int matrix;
    int slot;
  };
  struct LineTerm {
    int matrix;
    std::vector<RowTerm> rows;
  };
  struct Output {
    int component;
    std::vector<LineTerm> lines;
  };

  std::vector<Input> inputs;
  std::vector<Mix> mixes;
  std::vector<Output> outputs;
  int slots = 0;
};

/// One plan for each set of components that are coupled.
std::vector<BandPlan> plan_passes(const KroneckerSum& sum);

}  // namespace dualdyn
