#pragma once

#include <algorithm>
#include <string>
#include <utility>
#include <vector>

#include "band/band_rows.hpp"
#include "band/band_tables.hpp"

namespace dualdyn::band {

/// The sweep of a bar: one band matrix. It is lean enough for bars of a few elements.
class LineSweep final : public BandSweep {
 public:
  LineSweep(std::string label, const BandMatrix& matrix, double factor)
      : label_(std::move(label)),
        size_(matrix.size()),
        reach_(matrix.reach()),
        table_(line_table(matrix, factor)),
        products_(divide_up(size_, points_per_task)) {}

  void run(const SweepArguments& arguments) override {
    for_each_task(label_, static_cast<Index>(products_.size()), [&](Index task, int) {
      Products products{};
      const Index end = std::min(size_, (task + 1) * points_per_task);
      for (Index begin = task * points_per_task; begin < end; begin += piece) {
        run_piece(arguments, begin, std::min(piece, end - begin), products);
      }
      products_[task] = products;
    });
    deliver_products(arguments, products_);
  }

  Cost cost(bool with_diagonal) const override {
    const auto size = static_cast<double>(size_);
    const auto taps = static_cast<double>(2 * reach_ + 1);
    return {size * (2 * taps + (with_diagonal ? 4 : 2)),
            size * 8 * (taps + (with_diagonal ? 4 : 3))};
  }

 private:
  static constexpr Index piece = 256;
  static constexpr Index points_per_task = 16 * piece;

  void run_piece(const SweepArguments& arguments, Index begin, Index count,
                 Products& products) const {
    alignas(simd_bytes) double padded[max_degree + piece + max_degree + width];
    alignas(simd_bytes) double result[piece];
    double* in = padded + max_degree;
    const Index before = std::min(reach_, begin);
    const Index after = std::min(reach_, size_ - begin - count);
    std::fill_n(padded, max_degree, 0.0);
    std::fill_n(in + count, max_degree + width, 0.0);
    load_row(arguments, begin - before, begin - before, before + count + after, in - before);
    const Index taps = 2 * reach_ + 1;
    const Register* factors = as_simd(table_.data()) + begin / width * taps;
    for (Index i = 0; i < count; i += width, factors += taps) {
      Register sum{};
      for (Index tap = 0; tap < taps; ++tap) sum += factors[tap] * load(in + i - reach_ + tap);
      store(result + i, sum);
    }
    store_row(arguments, begin, begin, count, result, products);
  }

  std::string label_;
  Index size_;
  Index reach_;
  HostArray<double> table_;
  std::vector<Products> products_;
};

}  // namespace dualdyn::band
