#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <type_traits>
#include <utility>
#include <vector>

#include <dualdyn/patch.hpp>

namespace dualdyn {

class Enclosure;

/// A number, or a callable of the position.
///
/// Set-up runs on several threads. Each calls its own copy, so a callable may keep scratch state,
/// but whatever its copies share must be safe to use concurrently.
class Function {
 public:
  Function(double constant = 0.0) : constant_(constant) {}

  template <class Callable, class = std::enable_if_t<!std::is_same_v<Callable, Function>>,
            class = std::enable_if_t<std::is_invocable_r_v<double, Callable, const Point&>>>
  Function(Callable callable) : callable_(std::move(callable)) {}

  /// With bounds, as a case file's formulas have them. Without, integrals rely on Gauss points.
  Function(std::function<double(const Point&)> callable, std::shared_ptr<const Enclosure> enclosure)
      : callable_(std::move(callable)), enclosure_(std::move(enclosure)) {}

  double operator()(const Point& position) const {
    return callable_ ? callable_(position) : constant_;
  }

  /// The value, if this was made from a number.
  std::optional<double> constant() const {
    return callable_ ? std::nullopt : std::optional<double>(constant_);
  }

  /// Null if it has no bounds.
  const Enclosure* enclosure() const { return enclosure_.get(); }

  /// The callable that it was made from; null unless that has this type.
  template <class Callable>
  const Callable* target() const {
    return callable_.template target<Callable>();
  }

 private:
  double constant_ = 0.0;
  std::function<double(const Point&)> callable_;
  std::shared_ptr<const Enclosure> enclosure_;
};

/// One function per component of the solution.
using VectorFunction = std::vector<Function>;

/// A function of time. A callable of your own is sampled at the steps, so they must resolve it.
using History = std::function<double(double)>;

/// Interpolates samples at rising times linearly; zero before the first and after the last. A load
/// with such a history has the right impulse at any step.
History piecewise_linear(std::vector<double> times, std::vector<double> values);

}  // namespace dualdyn
