#pragma once

#include <ostream>
#include <string>

#include "process/stopwatch.hpp"

namespace dualdyn {

/// A bar with the time left on a terminal; elsewhere a line every ten seconds.
class ProgressBar {
 public:
  ProgressBar(std::ostream& log, bool is_terminal) : log_(log), is_terminal_(is_terminal) {}
  ~ProgressBar();
  ProgressBar(const ProgressBar&) = delete;
  ProgressBar& operator=(const ProgressBar&) = delete;

  void update(double done, const std::string& detail);

 private:
  std::ostream& log_;
  bool is_terminal_;
  Stopwatch watch_;
  double shown_at_ = 0.0;
};

}  // namespace dualdyn
