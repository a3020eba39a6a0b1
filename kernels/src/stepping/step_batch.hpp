#pragma once

#include <algorithm>
#include <utility>
#include <vector>

#include "stepping/integrator.hpp"

namespace dualdyn {

/// The sums of the steps that the host has not seen yet. They come back in one copy.
class StepBatch {
 public:
  /// A batch of one step serves a CPU on one rank, which gains nothing by waiting for more.
  static constexpr Index most_steps = 256;

  StepBatch(const Executor& executor, const Integrator& integrator)
      : executor_(executor),
        width_(integrator.sum_count()),
        factor_width_(integrator.time_factor_count()),
        levels_(executor.teams() || !executor.ranks().alone()
                    ? std::clamp<Index>(1'000'000 / width_, 1, most_steps)
                    : 1),
        sums_(allocate_untouched<double>("dualdyn::step_sums", capacity() * width_)),
        host_sums_(sums_.size()),
        largest_(capacity() * StepData::first_own),
        time_factors_(capacity() * factor_width_) {
    executor.clear(sums_.data(), capacity() * width_);
  }

  Index capacity() const { return static_cast<Index>(levels_.size()); }

  /// Sets the level of a step of the next batch, and returns the room for its time factors.
  double* plan(Index number, const Level& level) {
    levels_[number] = level;
    return time_factors_.data() + number * factor_width_;
  }

  /// Calls step(level, data) for the first `count` of them, and keeps the sums up to one that
  /// throws. The batch must be empty.
  template <class Step>
  void run(Index count, const Step& step) {
    for (; count_ < count; ++count_) {
      used_ = count_ + 1;
      step(levels_[count_],
           StepData{sums_.data() + count_ * width_, time_factors_.data() + count_ * factor_width_});
    }
  }

  /// Waits for the device, and calls read(level, data) for each. The batch is empty afterwards,
  /// also if that throws.
  template <class Read>
  void drain(const Read& read) {
    if (used_ == 0) return;
    executor_.fetch(sums_.data(), used_ * width_, host_sums_.data());
    executor_.clear(sums_.data(), std::exchange(used_, 0) * width_);
    const Index count = std::exchange(count_, 0);
    if (!executor_.ranks().alone()) reduce(count);
    for (Index i = 0; i < count; ++i)
      read(levels_[i],
           StepData{host_sums_.data() + i * width_, time_factors_.data() + i * factor_width_});
  }

 private:
  /// Over the ranks. Of the first sums of a step, the largest counts.
  void reduce(Index count) {
    constexpr Index first = StepData::first_own;
    for (Index i = 0; i < count; ++i)
      std::copy_n(&host_sums_[i * width_], first, &largest_[i * first]);
    executor_.ranks().largest(largest_.data(), count * first);
    executor_.ranks().sum(host_sums_.data(), count * width_);
    for (Index i = 0; i < count; ++i)
      std::copy_n(&largest_[i * first], first, &host_sums_[i * width_]);
  }

  const Executor& executor_;
  Index width_;
  Index factor_width_;
  std::vector<Level> levels_;
  Array<double> sums_;
  std::vector<double> host_sums_;
  std::vector<double> largest_;
  std::vector<double> time_factors_;
  Index count_ = 0;
  Index used_ = 0;  // one more after a step that threw
};

}  // namespace dualdyn
