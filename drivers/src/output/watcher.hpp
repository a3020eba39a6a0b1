#pragma once

#include <functional>
#include <stdexcept>
#include <string>
#include <utility>

#include "process/stopwatch.hpp"

namespace dualdyn {

class Interrupted : public std::runtime_error {
 public:
  Interrupted() : std::runtime_error("stopped by the calling program") {}
};

/// Lets a program that calls the library follow a job and stop it. It takes the place of the
/// command line's bar and signals.
class Watcher {
 public:
  /// Gets a line and the part that is done, or an empty line and -1. It returns true for a stop.
  using Callback = std::function<bool(const std::string& line, double done)>;

  explicit Watcher(Callback callback) : callback_(std::move(callback)) {}

  void show(const std::string& line, double done) {
    if (callback_ && callback_(line, done)) stop();
  }
  void stop() { stops_ = true; }
  bool stops() const { return stops_; }

  /// For work that cannot tell how far it is. Throws Interrupted after a stop.
  void poll() {
    if (!throws_) return;
    if (!stops_ && watch_.seconds() > 0.05) {
      watch_ = {};
      show("", -1.0);
    }
    if (stops_) throw Interrupted();
  }

  /// From now on `poll` does nothing, since the work has a better place to stop.
  void end_polling() { throws_ = false; }

  /// The callback is never called again.
  void release() {
    end_polling();
    callback_ = {};
  }

 private:
  Callback callback_;
  Stopwatch watch_;
  bool stops_ = false;
  bool throws_ = true;
};

}  // namespace dualdyn
