#pragma once

#include "plasticity.hpp"
#include "runtime/number_math.hpp"

#if !DUALDYN_SEPARATE_MEMORY
#include "runtime/bundle.hpp"
#endif

namespace dualdyn {

/// The return to the yield surface along its radius, for each kind of flow stress. It is exact for
/// a line and for a table. Johnson and Cook's rate is that of this step, and their hardening and
/// heat are those of the step before, so no iteration is needed.
class Hardening {
 public:
  explicit Hardening(const MaterialField& material) {
    const Plasticity& given = material.given().plasticity;
    slope_ = given.hardening;
    for (const auto& [strain, stress] : given.curve) {
      if (rows_ > 0) {
        Row& last = curve_[rows_ - 1];
        last.slope = (stress - last.stress) / (strain - last.strain);
      }
      curve_[rows_++] = {strain, stress, 0.0};
    }
    if (!given.johnson_cook) return;
    const JohnsonCook& own = *given.johnson_cook;
    const double range = own.melting_temperature - own.reference_temperature;
    const double start = temperature_after(own, 1.0, 0.0);
    heats_ = true;
    johnson_cook_ = {material.yield_stress({}),
                     own.b,
                     own.n,
                     own.c,
                     own.m,
                     own.reference_rate,
                     (start - own.reference_temperature) / range,
                     own.heat_share / (material.given().density({}) * own.specific_heat * range)};
  }

  /// Takes the first three of the PlasticVariables on, for a trial stress that the flow lowers by
  /// `modulus` times its strain. Returns that strain, which is zero below the strength.
  template <class Number>
  KOKKOS_FORCEINLINE_FUNCTION Number flow(const Number& trial, const Number& modulus, double step,
                                          Number* variables) const {
    const Number zero{};
    const Number strength = variables[Variables::strength];
    const Number excess = trial - strength;
    Number strain = rows_ > 0 ? flow_on_curve(trial, excess, modulus, variables[Variables::strain])
                              : excess / (modulus + slope_);
    if (heats_ && johnson_cook_.c > 0.0 && step < HUGE_VAL)
      strain = slowed_by_rate(strain, strength, modulus, step);
    strain = if_above(excess, zero, strain, zero);
    const Number stress = trial - modulus * strain;
    variables[Variables::strain] = variables[Variables::strain] + strain;
    variables[Variables::work] =
        variables[Variables::work] + strain * (heats_ ? stress : 0.5 * (strength + stress));
    variables[Variables::strength] =
        if_above(excess, zero, heats_ ? heated_strength(variables) : stress, strength);
    return strain;
  }

 private:
  using Variables = PlasticVariables;

  struct Row {
    double strain;
    double stress;
    double slope;  ///< from here on
  };

  struct JohnsonCookConstants {
    double a, b, n, c, m;
    double reference_rate;
    double melted;  ///< T* at the start
    double melted_per_work;
  };

  template <class Number>
  KOKKOS_FORCEINLINE_FUNCTION static Number at_least(const Number& x, double low) {
    return if_above(x, Number{} + low, x, Number{} + low);
  }

  template <class Number>
  KOKKOS_FORCEINLINE_FUNCTION static Number at_most(const Number& x, double high) {
    return if_above(Number{} + high, x, x, Number{} + high);
  }

  /// Zero for x <= 0.
  template <class Number>
  KOKKOS_FORCEINLINE_FUNCTION static Number power(const Number& x, double exponent) {
    if (exponent == 1.0) return at_least(x, 0.0);
    const Number result = exponential(at_least(exponent * logarithm(at_least(x, 1e-300)), -690.0));
    return if_above(x, Number{}, result, Number{});
  }

  template <class Number>
  KOKKOS_FORCEINLINE_FUNCTION Number heated_strength(const Number* variables) const {
    const JohnsonCookConstants& own = johnson_cook_;
    const Number melted = own.melted + own.melted_per_work * variables[Variables::work];
    return (own.a + own.b * power(variables[Variables::strain], own.n)) *
           (1.0 - power(at_most(melted, 1.0), own.m));
  }

  /// Solves modulus · plain = modulus Δ + strength c ln(Δ / (rate · step)) for the strain Δ. In
  /// units of strength c / modulus that is w + ln w = z, whose root is Wright's omega function.
  /// Winitzki's approximation is within 2 % of it, and a step of Halley's method then within 1e-6.
  /// Below the reference rate the `plain` strain is the smaller one.
  template <class Number>
  KOKKOS_FORCEINLINE_FUNCTION Number slowed_by_rate(const Number& plain, const Number& strength,
                                                    const Number& modulus, double step) const {
    const Number per_unit = modulus / (johnson_cook_.c * strength + 1e-30 * modulus);
    const Number z = at_least(
        plain * per_unit + logarithm(johnson_cook_.reference_rate * step * per_unit), -600.0);
    const Number soft =
        if_above(z, Number{} + 30.0, z, log_one_plus(exponential(at_most(z, 30.0))));
    const Number guess = soft * (1.0 - log_one_plus(soft) / (2.0 + soft));
    const Number residual = z - guess - logarithm(guess);
    const Number next = 1.0 + guess;
    const Number below = next * next - 0.5 * residual;
    const Number strain = guess * (below + residual * next) / (below * per_unit);
    return if_above(plain, strain, strain, plain);
  }

  /// The flow ends beyond the last row at which the stress would still be in excess. The search
  /// begins at the least strain of the lanes that flow.
  template <class Number>
  KOKKOS_FORCEINLINE_FUNCTION Number flow_on_curve(const Number& trial, const Number& excess,
                                                   const Number& modulus,
                                                   const Number& before) const {
    const Number zero{};
    const double least = least_lane(if_above(excess, zero, before, zero + HUGE_VAL));
    int row = 0;
    for (int count = rows_; count > 1; count -= count / 2)
      row += curve_[row + count / 2].strain <= least ? count / 2 : 0;
    const Number reach = if_above(excess, zero, trial + modulus * before, zero);
    Number slope = zero + curve_[row].slope;
    Number stress = curve_[row].stress + slope * (before - curve_[row].strain);
    for (++row; row < rows_; ++row) {
      const Row& own = curve_[row];
      const Number needed = modulus * own.strain + own.stress;
      if (!any_above(reach, needed)) break;
      slope = if_above(reach, needed, zero + own.slope, slope);
      stress = if_above(reach, needed, own.stress + own.slope * (before - own.strain), stress);
    }
    return at_least((trial - stress) / (modulus + slope), 0.0);
  }

  double slope_ = 0.0;
  bool heats_ = false;
  int rows_ = 0;
  JohnsonCookConstants johnson_cook_{};
  Row curve_[most_curve_rows] = {};
};

}  // namespace dualdyn
