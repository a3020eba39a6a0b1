#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "fields/state_visitor.hpp"

namespace dualdyn {

/// Decides at which steps the stiffening of a nonlinear solid is measured. That costs most of a
/// step, and the host must wait for it, so it is rare while little changes. But a few steps above
/// the limit ruin a run whose highest modes are excited. So it is done at every step from the
/// start, while the stiffening changes fast, and after a load or the speed of a support has changed
/// much.
class StiffeningMonitor {
 public:
  static constexpr Index longest_interval = 10;

  /// `inputs` is the number of time factors of a step: those of the loads and the supports.
  explicit StiffeningMonitor(Index inputs) : seen_(inputs), largest_(inputs) {}

  bool is_due(Index step) const { return step >= next_; }

  /// After each step, with the time factors that it has used.
  void watch(Index step, const double* inputs) {
    bool changed = false;
    for (std::size_t i = 0; i < seen_.size(); ++i) {
      largest_[i] = std::max(largest_[i], std::abs(inputs[i]));
      changed = changed || std::abs(inputs[i] - seen_[i]) > 0.1 * largest_[i];
    }
    if (changed || is_due(step)) std::copy_n(inputs, seen_.size(), seen_.begin());
    if (!changed) return;
    interval_ = 0;
    next_ = std::min(next_, step + 1);
  }

  void report(Index step, double stiffening) {
    const double change = std::abs(std::log(std::max(1.0, stiffening) / stiffening_));
    stiffening_ = std::max(1.0, stiffening);
    interval_ = change < 0.03 ? std::min(interval_ + 1, longest_interval) : 1;
    next_ = step + interval_;
  }

  void visit_state(StateVisitor& visit) {
    visit.whole("next_look", next_);
    visit.whole("look_interval", interval_);
    visit("stiffening", stiffening_);
    visit("inputs_seen", seen_);
    visit("largest_inputs", largest_);
  }

 private:
  Index next_ = 0;
  Index interval_ = 0;
  double stiffening_ = 1.0;
  std::vector<double> seen_;
  std::vector<double> largest_;
};

}  // namespace dualdyn
