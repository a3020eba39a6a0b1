#pragma once

#include <algorithm>
#include <cmath>

#include "plasticity.hpp"
#include "runtime/quick_math.hpp"

namespace dualdyn {

/// Johnson and Cook's flow stress, (a + b εⁿ) (1 - T*ᵐ) (1 + c ln(ε̇ / rate)).
class JohnsonCookStress {
 public:
  JohnsonCookStress() = default;

  explicit JohnsonCookStress(const MaterialField& material) {
    const JohnsonCook& given = *material.given().plasticity.johnson_cook;
    const double range = given.melting_temperature - given.reference_temperature;
    a_ = material.yield_stress({});
    b_ = given.b;
    n_ = Power(given.n);
    c_ = given.c;
    m_ = Power(given.m);
    reference_rate_ = given.reference_rate;
    melted_ = (temperature_after(given, 1.0, 0.0) - given.reference_temperature) / range;
    melted_per_work_ =
        given.heat_share / (material.given().density({}) * given.specific_heat * range);
  }

  /// The flow stress at a low rate.
  template <class Number>
  KOKKOS_FORCEINLINE_FUNCTION Number strength(const Number& strain, const Number& work) const {
    const auto own_strain = narrowed(strain);
    const auto melted = at_most(narrowed(melted_ + melted_per_work_ * work), 1.0);
    // With both logarithms first, a processor can work on them side by side.
    const auto log_strain = quick_log2(own_strain);
    const auto log_melted = quick_log2(melted);
    return (a_ + b_ * widened(n_.of(own_strain, log_strain))) *
           (1.0 - widened(m_.of(melted, log_melted)));
  }

  /// By how much the flow of a step lowers a stress that is in `excess` of the strength, if its
  /// strain is `compliance` times that drop. The rest is borne by the rate.
  ///
  /// For k = c · strength and the drop r at the reference rate, drop + k ln(drop / r) = excess. So
  /// drop / k is Wright's omega function of excess / k + ln(r / k). These ratios are taken of the
  /// strains, which fit a float in any units.
  template <class Number>
  KOKKOS_FORCEINLINE_FUNCTION Number drop(const Number& excess, const Number& strength,
                                          const Number& compliance, double step) const {
    if (c_ == 0.0) return excess;
    const double reference = reference_rate_ * step;
    const Number k = c_ * strength + 1e-9 * excess;  // a molten point has no strength
    const Number strain = excess * compliance;
    const auto per_k = 1.0 / at_least(narrowed(k * compliance), 1e-30);
    const auto z =
        narrowed(strain) * per_k + log_of_two * quick_log2(at_least(reference * per_k, 1e-35));
    return if_above(strain, Number{} + reference, k * widened(wright_omega(z)), excess);
  }

  /// The same for an increment of any size that has no rate. It bisects for the strength at the
  /// end, with the `strain` and the `work` that the flow adds to.
  template <class Number>
  KOKKOS_FORCEINLINE_FUNCTION Number slow_drop(const Number& trial, const Number& before,
                                               const Number& compliance, const Number& strain,
                                               const Number& work) const {
    Number drop{};
    Number width = trial;
    DUALDYN_ROLLED
    for (int halving = 0; halving < 48; ++halving) {
      width = 0.5 * width;
      const Number next = drop + width;
      const Number flow = next * compliance;
      const Number stress = trial - next;
      drop = if_above(stress, strength(strain + flow, work + flow * (0.5 * (before + stress))),
                      next, drop);
    }
    return if_above(trial, before, drop, Number{});
  }

 private:
  /// The root of w + ln w = z, for z above -85. A cubic is within 0.04 of w, or a line within 3 %
  /// of it. One step of Halley's method in ln w then leaves less than 1e-4.
  template <class Number>
  KOKKOS_FORCEINLINE_FUNCTION static Number wright_omega(const Number& z) {
    constexpr double polygon_offset = 0.043;  // centres the error of polygon_log2
    const Number t = at_least(z, -3.0);
    const Number cubic = 0.598 + t * (0.3785 + t * (0.05732 - t * 0.00211));
    const Number log2_guess =
        if_above(z, Number{} + 8.0, polygon_log2(0.971 * z - 1.768) + polygon_offset,
                 (z - cubic) * (1 / log_of_two));
    const Number guess = quick_exp2(log2_guess);
    const Number rest = z - log_of_two * log2_guess;
    const Number residual = rest - guess;
    const Number slope = guess + 1.0;
    const Number change = residual * slope / (slope * slope + 0.5 * residual * guess);
    // Each side of the equation gives w. The smaller one has the smaller error.
    return if_above(guess, Number{} + 1.0, rest - change,
                    guess + guess * change * (1.0 + 0.5 * change));
  }

  /// x to a constant power. It is zero up to the `least` x, below which it would underflow.
  struct Power {
    explicit Power(double given = 1.0)
        : exponent(given), least(std::exp2(-120 / std::max(1.0, given))) {}

    template <class Number>
    KOKKOS_FORCEINLINE_FUNCTION Number of(const Number& x, const Number& log2_x) const {
      return if_above(x, Number{} + least, quick_exp2(exponent * log2_x), Number{});
    }

    double exponent;
    double least;
  };

  double a_ = 0.0;
  double b_ = 0.0;
  Power n_;
  double c_ = 0.0;
  Power m_;
  double reference_rate_ = 1.0;
  double melted_ = 0.0;  ///< T* at the start
  double melted_per_work_ = 0.0;
};

}  // namespace dualdyn
