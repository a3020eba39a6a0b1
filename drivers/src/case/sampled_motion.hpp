#pragma once

#include <vector>

#include <dualdyn/function.hpp>

namespace dualdyn {

/// The cubic spline through four or more samples of a displacement, without a knot at the second
/// and the last but one. Straight lines would make each sample a jump of the velocity.
class SampledMotion {
 public:
  SampledMotion(std::vector<double> times, std::vector<double> values);

  /// Whether the samples are close enough to tell the curve: it stays within 5 % of their range
  /// from the straight lines.
  bool is_resolved() const;

  double velocity(std::size_t sample) const { return velocities_[sample]; }
  double peak_velocity() const;

  /// Whether starting or stopping at this sample within its interval is as violent as the motion.
  bool jolts_at(std::size_t sample) const;

  /// Outside the samples it comes to rest at their first and last values, within a few intervals.
  /// If a run ends within them, the last piece goes on instead, for the last level's
  /// differences.
  History history() const;

 private:
  double at(double time, bool ends_within) const;
  double resting(std::size_t sample, std::size_t neighbour, double time) const;

  std::vector<double> times_;
  std::vector<double> values_;
  std::vector<double> velocities_;
  std::vector<double> accelerations_;
};

}  // namespace dualdyn
