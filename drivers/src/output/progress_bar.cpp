#include "output/progress_bar.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/core.h>

namespace dualdyn {

ProgressBar::~ProgressBar() {
  if (console_.is_terminal && shown_at_ > 0.0) console_.log << "\r\x1b[K" << std::flush;
}

void ProgressBar::update(double done, const std::string& detail) {
  const double now = watch_.seconds();
  if (now - shown_at_ < (console_.is_terminal || console_.watcher ? 0.1 : 10.0) || done <= 0.0)
    return;
  shown_at_ = now;
  const auto left = std::llround(std::min(1e9, now * (1 - done) / done));
  const std::string line = fmt::format("{:3.0f}%  {}  {}:{:02}:{:02} left", 100 * done, detail,
                                       left / 3600, left / 60 % 60, left % 60);
  if (console_.watcher) return console_.watcher->show(line, done);
  if (console_.is_terminal) {
    console_.log << fmt::format("\r[{:.<20}] {}\x1b[K",
                                std::string(static_cast<std::size_t>(20 * done), '#'), line);
  } else {
    console_.log << line << '\n';
  }
  console_.log.flush();
}

}  // namespace dualdyn
