#pragma once

#include <algorithm>

#include <vector>

#include "kronecker/cpu/band_rows.hpp"
#include "kronecker/cpu/band_tables.hpp"

namespace dualdyn::band {

/// The band product of a bar: one band matrix for all its patches. It is lean enough for a few
/// elements.
class LineProduct final : public BandProduct {
 public:
  LineProduct(const Executor& executor, const char* label, const std::vector<KroneckerSum>& patches)
      : BandProduct(patches),
        executor_(executor),
        label_(label),
        size_(patches.front().field_points) {
    for (const KroneckerSum& sum : patches) reach_ = std::max<Index>(reach_, sum.reach(0));
    table_ = line_table(size_, reach_, [&](Index row, Index column) {
      const KroneckerSum& sum = *std::partition_point(
          patches.begin(), patches.end() - 1,
          [&](const KroneckerSum& own) { return own.offset + own.size()[0] <= row; });
      const KroneckerSum::Term& term = sum.terms.front();
      return term.factor * sum.matrices[0][term.matrix[0]](row - sum.offset, column - sum.offset);
    });
  }

  void run(const BandArguments& arguments) override {
    run_tasks(executor_, label_, divide_up(size_, points_per_task), arguments,
              [&](Index task, int, Products& products) {
                const Index end = std::min(size_, (task + 1) * points_per_task);
                for (Index begin = task * points_per_task; begin < end; begin += piece)
                  run_piece(arguments, begin, std::min(piece, end - begin), products);
              });
  }

 private:
  static constexpr Index piece = 256;
  static constexpr Index points_per_task = 16 * piece;

  void run_piece(const BandArguments& arguments, Index begin, Index count,
                 Products& products) const {
    alignas(simd_bytes) double padded[max_degree + piece + max_degree + width];
    alignas(simd_bytes) double result[piece];
    double* in = padded + max_degree;
    const Index before = std::min(reach_, begin);
    const Index after = std::min(reach_, size_ - begin - count);
    std::fill_n(padded, max_degree, 0.0);
    std::fill_n(in + count, max_degree + width, 0.0);
    load_row(arguments, begin - before, begin - before, before + count + after, in - before);
    switch (reach_) {
      case 2:
        multiply<2>(in, begin, count, result);
        break;
      case 3:
        multiply<3>(in, begin, count, result);
        break;
      case 4:
        multiply<4>(in, begin, count, result);
        break;
      default:
        multiply<0>(in, begin, count, result);
    }
    store_row(arguments, begin, begin, count, result, products);
  }

  /// A `Reach` of 0 stands for any.
  template <int Reach>
  void multiply(const double* in, Index begin, Index count, double* result) const {
    const Index reach = Reach > 0 ? Reach : reach_;
    const Index taps = 2 * reach + 1;
    const Register* factors = as_simd(table_.data()) + begin / width * taps;
    for (Index i = 0; i < count; i += width, factors += taps) {
      Register sum{};
      for (Index tap = 0; tap < taps; ++tap) sum += factors[tap] * load(in + i - reach + tap);
      store(result + i, sum);
    }
  }

  const Executor& executor_;
  const char* label_;
  Index size_;
  Index reach_ = 0;
  HostArray<double> table_;
};

}  // namespace dualdyn::band
