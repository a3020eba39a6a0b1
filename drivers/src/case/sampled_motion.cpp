#include "case/sampled_motion.hpp"

#include <algorithm>
#include <cmath>
#include <memory>
#include <utility>

#include "variation.hpp"

namespace dualdyn {
namespace {

double largest_magnitude(const std::vector<double>& numbers) {
  const auto [low, high] = std::minmax_element(numbers.begin(), numbers.end());
  return std::max(-*low, *high);
}

/// The spline's second derivatives a at the samples, from h⁻ a⁻ + 2 (h⁻ + h⁺) a + h⁺ a⁺ = 6 (s⁺ -
/// s⁻), for the lengths h and slopes s of the intervals. At each end a is linear over two
/// intervals.
std::vector<double> second_derivatives(const std::vector<double>& t, const std::vector<double>& y) {
  const std::size_t last = t.size() - 1;
  const auto length = [&](std::size_t i) { return t[i + 1] - t[i]; };
  const auto slope = [&](std::size_t i) { return (y[i + 1] - y[i]) / length(i); };
  const double first_ratio = length(0) / length(1);
  const double last_ratio = length(last - 1) / length(last - 2);
  std::vector<double> a(last + 1);
  std::vector<double> uppers(last + 1);
  for (std::size_t i = 1; i < last; ++i) {
    double lower = length(i - 1);
    double upper = length(i);
    double diagonal = 2 * (lower + upper);
    if (i == 1) {
      diagonal += lower * (1 + first_ratio);
      upper -= std::exchange(lower, 0.0) * first_ratio;
    } else if (i + 1 == last) {
      diagonal += upper * (1 + last_ratio);
      lower -= std::exchange(upper, 0.0) * last_ratio;
    }
    const double pivot = diagonal - lower * uppers[i - 1];
    uppers[i] = upper / pivot;
    a[i] = (6 * (slope(i) - slope(i - 1)) - lower * a[i - 1]) / pivot;
  }
  for (std::size_t i = last - 2; i >= 1; --i) a[i] -= uppers[i] * a[i + 1];
  a[0] = a[1] + first_ratio * (a[1] - a[2]);
  a[last] = a[last - 1] + last_ratio * (a[last - 1] - a[last - 2]);
  return a;
}

}  // namespace

SampledMotion::SampledMotion(std::vector<double> times, std::vector<double> values)
    : times_(std::move(times)),
      values_(std::move(values)),
      accelerations_(second_derivatives(times_, values_)) {
  for (std::size_t i = 0; i < times_.size(); ++i) {
    const std::size_t other = i + 1 < times_.size() ? i + 1 : i - 1;
    const double length = times_[other] - times_[i];
    velocities_.push_back((values_[other] - values_[i]) / length -
                          length * (2 * accelerations_[i] + accelerations_[other]) / 6);
  }
}

bool SampledMotion::is_resolved() const {
  const auto [low, high] = std::minmax_element(values_.begin(), values_.end());
  for (std::size_t i = 0; i + 1 < times_.size(); ++i) {
    const double curvature = std::max(std::abs(accelerations_[i]), std::abs(accelerations_[i + 1]));
    if (!(curvature * std::pow(times_[i + 1] - times_[i], 2) / 8 <= 0.05 * (*high - *low)))
      return false;
  }
  return true;
}

double SampledMotion::peak_velocity() const {
  return largest_magnitude(velocities_);
}

bool SampledMotion::jolts_at(std::size_t sample) const {
  const double interval = std::abs(times_[sample] - times_[sample > 0 ? sample - 1 : 1]);
  return std::abs(velocities_[sample]) > 0.5 * interval * largest_magnitude(accelerations_);
}

double SampledMotion::resting(std::size_t sample, std::size_t neighbour, double time) const {
  // It has the spline's velocity and acceleration at the sample, and decays away from it.
  const double interval = times_[sample] - times_[neighbour];
  const double s = time - times_[sample];
  const double v = velocities_[sample];
  return values_[sample] +
         s * (v + s * (accelerations_[sample] / 2 + v / interval)) * std::exp(-s / interval);
}

double SampledMotion::at(double time, bool ends_within) const {
  const std::size_t last = times_.size() - 1;
  if (time < times_[0]) return resting(0, 1, time);
  if (time > times_[last] && !ends_within) return resting(last, last - 1, time);
  const auto i = std::upper_bound(times_.begin() + 1, times_.end() - 1, time) - times_.begin() - 1;
  const double s = time - times_[i];
  const double jerk = (accelerations_[i + 1] - accelerations_[i]) / (times_[i + 1] - times_[i]);
  return values_[i] + s * (velocities_[i] + s * (accelerations_[i] / 2 + s * jerk / 6));
}

History SampledMotion::history() const {
  const auto own = std::make_shared<const SampledMotion>(*this);
  return BoundedHistory{[own](double time) { return own->at(time, false); },
                        {},
                        {own, &own->times_},
                        [own](double time) { return own->at(time, true); },
                        times_.back()};
}

}  // namespace dualdyn
