#pragma once

#include <array>
#include <csignal>

namespace dualdyn {

/// While it lives, SIGINT and SIGTERM only ask for a stop.
class StopSignals {
 public:
  StopSignals();
  ~StopSignals();
  StopSignals(const StopSignals&) = delete;
  StopSignals& operator=(const StopSignals&) = delete;

  /// The signal that came, or 0.
  static int received();

 private:
  std::array<struct sigaction, 2> saved_{};
};

}  // namespace dualdyn
