#include <dualdyn/function.hpp>

#include <algorithm>
#include <cmath>

#include <dualdyn/error.hpp>

#include "message.hpp"

namespace dualdyn {

History piecewise_linear(std::vector<double> times, std::vector<double> values) {
  if (times.size() != values.size() || times.size() < 2) {
    throw InputError(message("a record needs two or more samples with one time each, found ",
                             values.size(), " samples and ", times.size(), " times"));
  }
  for (std::size_t i = 0; i < times.size(); ++i) {
    if (!std::isfinite(times[i]) || !std::isfinite(values[i])) {
      throw InputError(message("sample ", i + 1, " is not finite"));
    }
    if (i > 0 && times[i] <= times[i - 1]) {
      throw InputError(message("times must rise, but sample ", i + 1, " is at ", times[i],
                               " after ", times[i - 1]));
    }
  }
  // A step that lands on an end of the record may miss it by round-off.
  const double slack = 1e-13 * (times.back() - times.front());
  return [times = std::move(times), values = std::move(values), slack](double time) {
    if (time < times.front() - slack || time > times.back() + slack) return 0.0;
    const auto right = std::upper_bound(times.begin() + 1, times.end() - 1, time) - times.begin();
    const double along = (time - times[right - 1]) / (times[right] - times[right - 1]);
    return values[right - 1] + along * (values[right] - values[right - 1]);
  };
}

}  // namespace dualdyn
