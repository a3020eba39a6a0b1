#pragma once

#include <optional>
#include <utility>
#include <vector>

#include <dualdyn/model.hpp>
#include <dualdyn/time_stepping.hpp>

#include "fields/state_visitor.hpp"
#include "step_means.hpp"

namespace dualdyn {

/// The motion of the ground, from rest at t = 0, by Simpson's rule over each step. Where the steps
/// do not resolve its acceleration, it takes the same means as the body does.
class GroundTrack {
 public:
  GroundTrack(std::vector<GroundMotion> motions, double first_step, double end)
      : motions_(std::move(motions)) {
    for (const GroundMotion& motion : motions_) means_.emplace_back(motion.acceleration, end);
    now_.acceleration = acceleration_at(0.0);
    use_means(0.0, first_step, now_);
  }

  bool moves() const { return !motions_.empty(); }

  /// At most a step after the last time that it was moved to.
  Motion at(double time) const {
    const double step = time - time_;
    if (step == 0.0) return now_;
    const Point start = acceleration_at(time_);
    const Point middle = acceleration_at(time_ + step / 2);
    Motion next{{}, {}, acceleration_at(time)};
    for (int c = 0; c < 3; ++c) {
      const double first = start[c];
      next.displacement[c] =
          now_.displacement[c] + step * (now_.velocity[c] + step / 6 * (first + 2 * middle[c]));
      next.velocity[c] =
          now_.velocity[c] + step / 6 * (first + 4 * middle[c] + next.acceleration[c]);
    }
    use_means(time, step, next);
    return next;
  }

  const Motion& move_to(double time) {
    now_ = at(time);
    time_ = time;
    return now_;
  }

  void visit_state(StateVisitor& visit) {
    visit("ground_time", time_);
    visit.numbers("ground_displacement", now_.displacement.data(), 3);
    visit.numbers("ground_velocity", now_.velocity.data(), 3);
    visit.numbers("ground_acceleration", now_.acceleration.data(), 3);
  }

 private:
  Point acceleration_at(double time) const {
    Point sum{};
    for (const GroundMotion& motion : motions_) {
      const double value = motion.acceleration(time);
      for (int c = 0; c < 3; ++c) sum[c] += value * motion.direction[c];
    }
    return sum;
  }

  /// Replaces what the samples have given to the motion at the end of a step.
  void use_means(double time, double step, Motion& motion) const {
    for (std::size_t i = 0; i < motions_.size(); ++i) {
      const std::optional<double> mean = means_[i].at_level(time, step, step);
      if (!mean) continue;
      const History& g = motions_[i].acceleration;
      StepMeans::Shares lost;
      if (const auto shares = time > 0.0 ? means_[i].over_step(time_, step) : std::nullopt) {
        const double middle = g(time_ + step / 2);
        lost = {shares->first - (g(time_) + 2 * middle) / 6,
                shares->second - (2 * middle + g(time)) / 6};
      }
      for (int c = 0; c < 3; ++c) {
        const double along = motions_[i].direction[c];
        motion.displacement[c] += along * step * step * lost.first;
        motion.velocity[c] += along * step * (lost.first + lost.second);
        motion.acceleration[c] += along * (*mean - g(time));
      }
    }
  }

  std::vector<GroundMotion> motions_;
  std::vector<StepMeans> means_;
  double time_ = 0.0;
  Motion now_;
};

}  // namespace dualdyn
