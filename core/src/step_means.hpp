#pragma once

#include <array>
#include <cmath>
#include <optional>

#include "variation.hpp"

namespace dualdyn {

/// Gives a history g its true impulse where the steps are too long for it.
///
/// Time is cut into blocks of 512 steps. Where the samples at the levels carry a block's impulse,
/// they are kept. In any other block, exact means over the steps take their place. The choice
/// depends only on the history, the step and the end, so a checkpoint need not store it.
class StepMeans {
 public:
  /// The integrals of (1 - s) g and of s g, as s runs from 0 to 1 over a step.
  struct Shares {
    double first = 0.0;
    double second = 0.0;
  };

  /// A history without bounds is always sampled. What it does from the `end` of the run on decides
  /// nothing.
  explicit StepMeans(const History& history, double end = HUGE_VAL);

  /// Nothing if the samples serve for this step.
  std::optional<Shares> over_step(double from, double step) const {
    if (!is_unresolved(from, step)) return std::nullopt;
    return finite_shares(from, step);
  }

  /// Over any span, whether or not the samples serve. Nothing for a history without bounds.
  std::optional<Shares> over_span(double from, double length) const {
    return history_ ? finite_shares(from, length) : std::nullopt;
  }

  /// The mean under the hat function of a level, which is what central differences need there.
  /// Nothing if the sample serves.
  std::optional<double> at_level(double time, double behind, double ahead) const {
    if (!history_) return std::nullopt;
    const bool unresolved = time > behind / 2 && is_unresolved(time - behind, behind);
    if (!unresolved && !is_unresolved(time, ahead)) return std::nullopt;
    return hat_mean(time, behind, ahead);
  }

 private:
  struct Block {
    double begin = 0.0;
    double end = 0.0;
    double step = 0.0;
    bool unresolved = false;
  };

  bool is_unresolved(double from, double step) const;
  Block examine(double from, double step) const;
  double largest_defect(const Block& block) const;
  double deviation_around(const Block& block) const;
  bool has_short_pulse(const Block& block) const;
  bool is_smooth(double from, double to, double steps) const;
  Shares shares(double from, double step) const;
  std::optional<Shares> finite_shares(double from, double step) const;
  double hat_mean(double time, double behind, double ahead) const;

  std::optional<BoundedHistory> history_;
  double end_;
  mutable std::array<Block, 2> blocks_{};  // the last two that were asked for
};

}  // namespace dualdyn
