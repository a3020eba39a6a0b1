#include <array>
#include <utility>

#include "kronecker/cpu/line_block.hpp"

namespace dualdyn {
namespace band {
namespace {

/// Each register is a chain of multiply-adds, and eight or more hide their latency.
constexpr int most_registers = 14;

using RunBlock = decltype(&LineBlock<1>::run);

template <int... Widths>
RunBlock block_of(Index lines, std::integer_sequence<int, Widths...> /*all*/) {
  constexpr std::array<RunBlock, sizeof...(Widths)> blocks{&LineBlock<Widths + 1>::run...};
  return blocks[divide_up(lines, lanes<double>) - 1];
}

class LaneLinePasses final : public LinePasses {
 public:
  LaneLinePasses(const Executor& executor, const char* label, const std::vector<LineBox>& boxes,
                 std::vector<LineProgram> programs, int dimension)
      : executor_(executor),
        label_(label),
        programs_(std::move(programs)),
        by_planes_(dimension == 3) {
    Index largest = 0;
    for (int d = 0; d < dimension; ++d) {
      Direction& own = directions_[d];
      Index entries = 0;
      for (const LineBox& box : boxes) {
        const std::vector<LineBundle> bundles = bundles_of(box, d, most_registers * lanes<double>);
        // In 3D a task of the first two directions has whole planes, and the same ones in both.
        const std::size_t unit = by_planes_ && d < 2 ? bundles.size() / box.size[2] : 1;
        for (std::size_t i = 0; i < bundles.size(); ++i) {
          own.bundles.push_back(bundles[i]);
          entries += Index{bundles[i].size} * bundles[i].lines;
          largest = std::max(largest, bundles[i].size * round_up(bundles[i].lines, lanes<double>));
          if ((i + 1) % unit != 0 || entries < executor.entries_per_task()) continue;
          own.task_starts.push_back(own.bundles.size());
          entries = 0;
        }
      }
      if (entries > 0) own.task_starts.push_back(own.bundles.size());
    }
    scratch_ = WorkerScratch<double>("dualdyn::line_scratch", largest);
  }

  void run(int first, int last, const LineArguments& arguments, double* work) const override {
    // The second pass finds the planes of the first in the cache.
    for (int d = first, end = 0; d <= last; d = end) {
      end = by_planes_ && d == 0 && last > 0 ? 2 : d + 1;
      const auto count = static_cast<Index>(directions_[d].task_starts.size()) - 1;
      const LineArguments ending = arguments_of(end - 1, first, last, arguments, work);
      const auto terms = executor_.terms_for(count, {{ending.products[0]}, {ending.products[1]}});
      executor_.for_each_task(label_, count, [&](Index task, int worker) {
        LineBlock<1>::Products products{};
        for (int e = d; e < end; ++e)
          run_task(directions_[e], task, arguments_of(e, first, last, arguments, work), e > d,
                   worker, products);
        for (int k = 0; k < 2; ++k) {
          if (terms[k] != nullptr) terms[k][task] = sum_of_lanes<double>(products[k]);
        }
      });
    }
  }

 private:
  struct Direction {
    std::vector<LineBundle> bundles;
    std::vector<std::size_t> task_starts{0};
  };

  void run_task(const Direction& direction, Index task, const LineArguments& arguments, bool cached,
                int worker, LineBlock<1>::Products& products) const {
    for (std::size_t i = direction.task_starts[task]; i < direction.task_starts[task + 1]; ++i) {
      const LineBundle& bundle = direction.bundles[i];
      block_of(bundle.lines, std::make_integer_sequence<int, most_registers>{})(
          bundle, programs_[bundle.program], arguments, cached, as_simd(scratch_.of(worker)),
          products);
    }
  }

  const Executor& executor_;
  const char* label_;
  std::vector<LineProgram> programs_;
  bool by_planes_;
  std::array<Direction, 3> directions_;
  WorkerScratch<double> scratch_;
};

}  // namespace
}  // namespace band

std::unique_ptr<LinePasses> make_lane_line_passes(const Executor& executor, const char* label,
                                                  const std::vector<LineBox>& boxes,
                                                  std::vector<LineProgram> programs,
                                                  int dimension) {
  return std::make_unique<band::LaneLinePasses>(executor, label, boxes, std::move(programs),
                                                dimension);
}

}  // namespace dualdyn
