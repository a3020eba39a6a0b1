#include <dualdyn/function.hpp>

#include <algorithm>
#include <cmath>

#include <dualdyn/error.hpp>

#include "message.hpp"
#include "variation.hpp"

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
  const auto breaks = std::make_shared<const std::vector<double>>(std::move(times));
  History value = [breaks, values = std::move(values), slack](double time) {
    const std::vector<double>& at = *breaks;
    if (time < at.front() - slack || time > at.back() + slack) return 0.0;
    const auto right = std::upper_bound(at.begin() + 1, at.end() - 1, time) - at.begin();
    const double along = (time - at[right - 1]) / (at[right] - at[right - 1]);
    return values[right - 1] + along * (values[right] - values[right - 1]);
  };
  return BoundedHistory{std::move(value), {}, breaks};
}

History until(const History& history, double end, double step) {
  const auto* bounded = history.target<BoundedHistory>();
  if (bounded == nullptr || !bounded->continued || end > bounded->last * (1 + 1e-9)) return history;
  History value = [own = *bounded, reach = end + 1.5 * step](double time) {
    return time < reach ? own.continued(time) : own.value(time);
  };
  return BoundedHistory{std::move(value), bounded->variation, bounded->breaks};
}

History scaled(History history, double factor) {
  auto* bounded = history.target<BoundedHistory>();
  if (bounded != nullptr && bounded->continued)
    bounded->continued = [own = std::move(bounded->continued), factor](double time) {
      return factor * own(time);
    };
  History& value = bounded != nullptr ? bounded->value : history;
  value = [own = std::move(value), factor](double time) { return factor * own(time); };
  return history;
}

History multiplied(History first, History second) {
  const auto* left = first.target<BoundedHistory>();
  const auto* right = second.target<BoundedHistory>();
  if (left == nullptr || right == nullptr) {
    return [f = std::move(first), g = std::move(second)](double time) { return f(time) * g(time); };
  }
  BoundedHistory product{[f = left->value, g = right->value](double t) { return f(t) * g(t); },
                         left->variation ? left->variation : right->variation, left->breaks};
  if (left->continued)
    product.continued = [f = left->continued, g = right->value](double t) { return f(t) * g(t); };
  product.last = left->last;
  if (!left->variation || !right->variation) return product;
  product.variation = [f = left->variation, g = right->variation](double from, double to) {
    const Variation a = f(from, to);
    const Variation b = g(from, to);
    return Variation{-HUGE_VAL, HUGE_VAL, std::max(a.phase, b.phase), a.kinks || b.kinks,
                     a.jumps || b.jumps};
  };
  return product;
}

}  // namespace dualdyn
