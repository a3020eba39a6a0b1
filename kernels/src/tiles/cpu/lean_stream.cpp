#include "tiles/cpu/lean_stream.hpp"

#include <algorithm>

#include "box.hpp"

namespace dualdyn::lean {
namespace {

/// Hands out the slot that was freed last.
class Slots {
 public:
  explicit Slots(Index pitch) : pitch_(pitch) {}

  Index take() {
    if (free_.empty()) return (size_ += pitch_) - pitch_;
    const Index offset = free_.back();
    free_.pop_back();
    return offset;
  }
  void give_back(Index offset) { free_.push_back(offset); }
  Index size() const { return size_; }

 private:
  Index pitch_;
  Index size_ = 0;
  std::vector<Index> free_;
};

}  // namespace

Stream::Stream(const BasisTable& basis, Index begin, Index end, Index chunk_points,
               Index function_pitch, Index point_pitch, bool reuses_functions)
    : order(basis.order),
      first_function(basis.first[begin]),
      functions(static_cast<int>(basis.first[end - 1] + order - first_function)),
      chunks{{0, 0, 0}} {
  const auto points = static_cast<int>(end - begin);
  const auto first = [&](int q) {
    return static_cast<int>(basis.first[begin + q] - first_function);
  };
  Slots function_slots(function_pitch);
  Slots point_slots(point_pitch);
  const Index count = divide_up(points, chunk_points);
  int freed_points = 0;
  for (Index number = 1; number <= count; ++number) {
    const Chunk before = chunks.back();
    const auto last = static_cast<int>(even_cut(points, count, number));
    const int entered = first(last - 1) + order;
    const Chunk chunk{last, entered, last < points ? std::min(entered, first(last)) : functions};
    chunks.push_back(chunk);
    for (int f = before.entered; f < chunk.entered; ++f)
      function_offsets.push_back(function_slots.take());
    for (int q = before.points; q < chunk.points; ++q) point_offsets.push_back(point_slots.take());
    for (int f = before.finished; f < chunk.finished && reuses_functions; ++f)
      function_slots.give_back(function_offsets[f]);
    for (; freed_points < chunk.points && first(freed_points) + order <= chunk.finished;
         ++freed_points)
      point_slots.give_back(point_offsets[freed_points]);
  }
  function_registers = function_slots.size();
  point_registers = point_slots.size();

  std::vector<std::vector<Term>> gathered(functions);
  for (int q = 0; q < points; ++q) {
    for (int a = 0; a < order; ++a) {
      const double value = basis.value(begin + q)[a];
      const double slope = basis.slope(begin + q)[a];
      by_point.push_back({value, slope, function_offsets[first(q) + a]});
      gathered[first(q) + a].push_back({value, slope, point_offsets[q]});
    }
  }
  function_starts.push_back(0);
  for (const std::vector<Term>& terms : gathered) {
    by_function.insert(by_function.end(), terms.begin(), terms.end());
    function_starts.push_back(static_cast<int>(by_function.size()));
  }
}

}  // namespace dualdyn::lean
