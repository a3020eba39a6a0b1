#pragma once

#include "materials/johnson_cook.hpp"

namespace dualdyn {

/// The return to the yield surface along its radius, for each kind of flow stress. It is exact for
/// a line and for a table. Johnson and Cook's rate is that of this step, and their hardening and
/// heat are those of the step before, so a step of the integrator needs no iteration.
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
    heats_ = given.johnson_cook.has_value();
    if (heats_) johnson_cook_ = JohnsonCookStress(material);
  }

  /// Takes the first three of the PlasticVariables on, for a flow whose strain is `compliance`
  /// times the drop of the trial stress. Returns that drop, which is zero below the strength.
  template <class Number>
  KOKKOS_FORCEINLINE_FUNCTION Number flow(const Number& trial, const Number& compliance,
                                          double step, Number* variables) const {
    const Number zero{};
    const Number strength = variables[Variables::strength];
    const Number excess = at_least(trial - strength, 0.0);
    Number& strain = variables[Variables::strain];
    Number& work = variables[Variables::work];
    const bool has_rate = heats_ && step < HUGE_VAL;
    const Number drop = has_rate ? johnson_cook_.drop(excess, strength, compliance, step)
                        : heats_
                            ? johnson_cook_.slow_drop(trial, strength, compliance, strain, work)
                        : rows_ > 0 ? drop_on_curve(trial, excess, compliance, strain)
                                    : excess / (1.0 + slope_ * compliance);
    const Number stress = trial - drop;
    const Number added = drop * compliance;
    strain = strain + added;
    work = work + added * (has_rate ? stress : 0.5 * (strength + stress));
    variables[Variables::strength] =
        if_above(excess, zero, heats_ ? johnson_cook_.strength(strain, work) : stress, strength);
    return drop;
  }

 private:
  using Variables = PlasticVariables;

  struct Row {
    double strain;
    double stress;
    double slope;  ///< from here on
  };

  /// The flow ends beyond the last row at which the stress would still be in excess. The search
  /// begins at the least strain of the lanes that flow.
  template <class Number>
  KOKKOS_FORCEINLINE_FUNCTION Number drop_on_curve(const Number& trial, const Number& excess,
                                                   const Number& compliance,
                                                   const Number& before) const {
    const Number zero{};
    const double least = least_lane(if_above(excess, zero, before, zero + HUGE_VAL));
    int row = 0;
    for (int count = rows_; count > 1; count -= count / 2)
      row += curve_[row + count / 2].strain <= least ? count / 2 : 0;
    const Number reach = if_above(excess, zero, before + compliance * trial, zero);
    Number slope = zero + curve_[row].slope;
    Number stress = curve_[row].stress + slope * (before - curve_[row].strain);
    for (++row; row < rows_; ++row) {
      const Row& own = curve_[row];
      const Number needed = own.strain + compliance * own.stress;
      if (!any_above(reach, needed)) break;
      slope = if_above(reach, needed, zero + own.slope, slope);
      stress = if_above(reach, needed, own.stress + own.slope * (before - own.strain), stress);
    }
    return if_above(excess, zero, at_least((trial - stress) / (1.0 + slope * compliance), 0.0),
                    zero);
  }

  double slope_ = 0.0;
  bool heats_ = false;
  int rows_ = 0;
  JohnsonCookStress johnson_cook_;
  Row curve_[most_curve_rows] = {};
};

}  // namespace dualdyn
