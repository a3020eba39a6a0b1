#pragma once

#include <algorithm>
#include <chrono>
#include <cmath>

namespace dualdyn {

class Stopwatch {
 public:
  double seconds() const { return std::chrono::duration<double>(Clock::now() - start_).count(); }

 private:
  using Clock = std::chrono::steady_clock;
  Clock::time_point start_ = Clock::now();
};

/// The shortest of several runs: other work on the machine can only add time.
template <class Action>
double best_seconds(int rounds, const Action& action) {
  double best = HUGE_VAL;
  for (int round = 0; round < rounds; ++round) {
    const Stopwatch watch;
    action();
    best = std::min(best, watch.seconds());
  }
  return best;
}

}  // namespace dualdyn
