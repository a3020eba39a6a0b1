#pragma once

#include <string>

#include "output/report.hpp"
#include "process/stopwatch.hpp"

namespace dualdyn {

/// A bar with the time left on a terminal; elsewhere a line every ten seconds. A watcher gets
/// the lines instead.
class ProgressBar {
 public:
  explicit ProgressBar(const Console& console) : console_(console) {}
  ~ProgressBar();
  ProgressBar(const ProgressBar&) = delete;
  ProgressBar& operator=(const ProgressBar&) = delete;

  void update(double done, const std::string& detail);

 private:
  const Console& console_;
  Stopwatch watch_;
  double shown_at_ = 0.0;
};

}  // namespace dualdyn
