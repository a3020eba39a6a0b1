#pragma once

#include <utility>
#include <vector>

#include <dualdyn/model.hpp>
#include <dualdyn/time_stepping.hpp>

#include "fields/state_visitor.hpp"

namespace dualdyn {

/// The motion of the ground, from rest at t = 0, by Simpson's rule over each step.
class GroundTrack {
 public:
  explicit GroundTrack(std::vector<GroundMotion> motions) : motions_(std::move(motions)) {
    now_.acceleration = acceleration_at(0.0);
  }

  bool moves() const { return !motions_.empty(); }

  /// At most a step after the last time that it was moved to.
  Motion at(double time) const {
    const double step = time - time_;
    const Point middle = acceleration_at(time_ + step / 2);
    Motion next{{}, {}, acceleration_at(time)};
    for (int c = 0; c < 3; ++c) {
      const double first = now_.acceleration[c];
      next.displacement[c] =
          now_.displacement[c] + step * (now_.velocity[c] + step / 6 * (first + 2 * middle[c]));
      next.velocity[c] =
          now_.velocity[c] + step / 6 * (first + 4 * middle[c] + next.acceleration[c]);
    }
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

  std::vector<GroundMotion> motions_;
  double time_ = 0.0;
  Motion now_;
};

}  // namespace dualdyn
