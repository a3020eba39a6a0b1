#include "kronecker/kronecker_solver.hpp"

#include <algorithm>

namespace dualdyn {
namespace {

/// A line always stays with the same thread, so there are no barriers.
struct BandSolve {
  const KroneckerSolver::Bundle* bundles;
  const double* factors;
  double* field;

  template <class Worker>
  KOKKOS_FUNCTION void operator()(const Worker& team, Index task) const {
    const KroneckerSolver::Bundle bundle = bundles[task];
    const auto lower = [&](Index row, Index column) {
      return factors[bundle.factors + (row + 1) * bundle.reach + column];
    };
    const auto update = [&](Index row, double own, double factor, Index other) {
      double* target = field + bundle.first + row * bundle.stride;
      const double* source = field + bundle.first + other * bundle.stride;
      const Index pitch = bundle.pitch;
      team.for_each(bundle.lines, [=](Index j) {
        target[j * pitch] = own * target[j * pitch] - factor * source[j * pitch];
      });
    };
    for (Index row = 0; row < bundle.size; ++row) {
      for (Index k = row > bundle.reach ? row - bundle.reach : 0; k < row; ++k)
        update(row, 1.0, lower(row, k), k);
    }
    for (Index row = bundle.size - 1; row >= 0; --row) {
      update(row, lower(row, row), 0.0, row);
      for (Index k = row + 1; k <= row + bundle.reach && k < bundle.size; ++k)
        update(row, 1.0, lower(k, row), k);
    }
  }
};

}  // namespace

KroneckerSolver::KroneckerSolver(const Executor& executor, const std::vector<KroneckerSum>& patches)
    : executor_(executor) {
  std::vector<double> factors;
  for (int d = 0; d < 3; ++d) {
    std::vector<Bundle> bundles;
    for (const KroneckerSum& sum : patches) {
      const Index3 size = sum.size();
      for (const KroneckerSum::Term& term : size[d] > 1 ? sum.terms : decltype(sum.terms){}) {
        const BandFactors factored(sum.matrices[d][term.matrix[d]]);
        const auto begin = static_cast<Index>(factors.size());
        for_each_index(whole({sum.reach(d) + 1, size[d], 1}), [&](const Index3& at) {
          factors.push_back(factored.entries()(at[1], at[1] - sum.reach(d) + at[0]));
        });
        // Lines lie side by side in memory, except along the first direction.
        const Index stride = strides(size)[d];
        const Index across = d == 0 ? size[1] * size[2] : stride;
        const Index pitch = d == 0 ? size[0] : 1;
        const Index parts = divide_up(across, executor.teams() ? Executor::most_team_size
                                              : d == 0         ? 8
                                                               : 256);
        for_each_index(whole({parts, d == 1 ? size[2] : 1, 1}), [&](const Index3& at) {
          const Index line = even_cut(across, parts, at[0]);
          bundles.push_back(
              {term.out * sum.field_points + sum.offset + at[1] * size[0] * size[1] + line * pitch,
               stride, pitch, size[d], begin,
               static_cast<int>(even_cut(across, parts, at[0] + 1) - line), sum.reach(d)});
        });
      }
    }
    bundles_[d] = upload("dualdyn::band_bundles", bundles);
  }
  factors_ = upload("dualdyn::band_factors", factors);
}

void KroneckerSolver::solve(const Field& field) const {
  for (const Array<Bundle>& bundles : bundles_) {
    executor_.run("dualdyn::band_solve", static_cast<Index>(bundles.size()),
                  BandSolve{bundles.data(), factors_.data(), field.data()});
  }
}

}  // namespace dualdyn
