#pragma once

#include <functional>
#include <memory>
#include <vector>

#include <dualdyn/function.hpp>

// Samples can miss a narrow pulse or a small patch of load altogether. A function that can bound
// itself over a range of its arguments tells the integrals where to look.

namespace dualdyn {

/// What a function may do over a box of places or a range of times. It errs on the safe side.
struct Variation {
  double low = 0.0;
  double high = 0.0;
  /// How far it oscillates or decays across the box, in radians or e-folds. Zero for a polynomial.
  double phase = 0.0;
  bool kinks = false;  ///< whether it may have a kink, a pole or a jump
  bool jumps = false;

  bool is_smooth(double most_phase) const { return !kinks && phase <= most_phase; }
};

/// Bounds a Function. Several threads may use one at the same time.
class Enclosure {
 public:
  virtual ~Enclosure() = default;
  virtual Variation over(const Point& low, const Point& high) const = 0;

  /// If the function is a load at one instant: bounds that hold from then up to a later time.
  virtual std::shared_ptr<const Enclosure> until(double /*time*/) const { return nullptr; }
};

/// A History that knows where it is not smooth. History::target finds it.
struct BoundedHistory {
  History value;
  /// Its phase and kinks between two times, apart from the `breaks`. If empty, it is a polynomial
  /// there.
  std::function<Variation(double, double)> variation{};
  /// The rising times of its known kinks and jumps; may be null.
  std::shared_ptr<const std::vector<double>> breaks{};
  /// What a run that ends by `last` takes for the `value`, if anything. It differs only later,
  /// where the differences at the last level look.
  History continued{};
  double last = 0.0;

  double operator()(double time) const { return value(time); }
};

/// As a run with that end and step takes it. A host may go on beyond the end.
History until(const History& history, double end, double step);

/// These two keep the bounds. Of a product's factors, only the first may have breaks or be
/// continued.
History scaled(History history, double factor);
History multiplied(History first, History second);

}  // namespace dualdyn
