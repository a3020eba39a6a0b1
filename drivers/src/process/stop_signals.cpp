#include "process/stop_signals.hpp"

#include <atomic>

namespace dualdyn {
namespace {

constexpr std::array stop_numbers{SIGINT, SIGTERM};

// A handler can reach nothing else.
std::atomic<int> stop_number{0};

}  // namespace

StopSignals::StopSignals() {
  stop_number = 0;
  struct sigaction action {};
  action.sa_handler = [](int number) { stop_number = number; };
  action.sa_flags = SA_RESTART;
  for (std::size_t i = 0; i < stop_numbers.size(); ++i)
    sigaction(stop_numbers[i], &action, &saved_[i]);
}

StopSignals::~StopSignals() {
  for (std::size_t i = 0; i < stop_numbers.size(); ++i)
    sigaction(stop_numbers[i], &saved_[i], nullptr);
}

int StopSignals::received() {
  return stop_number;
}

}  // namespace dualdyn
