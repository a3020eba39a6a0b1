#include "output/progress_bar.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/core.h>

namespace dualdyn {

ProgressBar::~ProgressBar() {
  if (is_terminal_ && shown_at_ > 0.0) log_ << "\r\x1b[K" << std::flush;
}

void ProgressBar::update(double done, const std::string& detail) {
  const double now = watch_.seconds();
  if (now - shown_at_ < (is_terminal_ ? 0.1 : 10.0) || done <= 0.0) return;
  shown_at_ = now;
  const auto left = std::llround(std::min(1e9, now * (1 - done) / done));
  const std::string line = fmt::format("{:3.0f}%  {}  {}:{:02}:{:02} left", 100 * done, detail,
                                       left / 3600, left / 60 % 60, left % 60);
  if (is_terminal_) {
    log_ << fmt::format("\r[{:.<20}] {}\x1b[K",
                        std::string(static_cast<std::size_t>(20 * done), '#'), line);
  } else {
    log_ << line << '\n';
  }
  log_.flush();
}

}  // namespace dualdyn
