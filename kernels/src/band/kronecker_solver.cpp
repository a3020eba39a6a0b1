#include "band/kronecker_solver.hpp"

#include <algorithm>
#include <string>

#include "runtime/parallel.hpp"

namespace dualdyn {

KroneckerSolver::KroneckerSolver(const KroneckerFactors& factors) {
  for (int d = 0; d < 3; ++d) {
    size_[d] = factors[d].size();
    factors_[d] = BandFactors(factors[d]);
  }
}

void KroneckerSolver::solve(double* x) const {
  static const std::string label = "dualdyn::band_solve";
  // Lines are solved in bundles: side by side in memory, except along the first direction.
  const Index rows = size_[1] * size_[2];
  const Index rows_per_task = 64;
  for_each_task(label, divide_up(rows, rows_per_task), [&](Index task, int) {
    const Index end = std::min(rows, (task + 1) * rows_per_task);
    for (Index row = task * rows_per_task; row < end; row += 8) {
      factors_[0].solve(x + row * size_[0], 1, std::min<Index>(8, end - row), size_[0]);
    }
  });
  for (int d = 1; d < 3; ++d) {
    if (size_[d] == 1) continue;
    const Index stride = strides(size_)[d];
    const Index bundles = divide_up(stride, 256);
    for_each_task(label, bundles * (d == 1 ? size_[2] : 1), [&](Index task, int) {
      const Index begin = even_cut(stride, bundles, task % bundles);
      const Index end = even_cut(stride, bundles, task % bundles + 1);
      factors_[d].solve(x + task / bundles * stride * size_[d] + begin, stride, end - begin, 1);
    });
  }
}

}  // namespace dualdyn
