#pragma once

#include <cmath>
#include <string>

#include "forces/force.hpp"

namespace dualdyn {

/// One step of an arm: a spring K in series with a dashpot, whose displacement is α. With α at half
/// steps and the spring's stretch e at the levels, the trapezoidal rule for τ α' = e = u - α is
///
///     e = gain · (u - α⁻),    α⁺ = α⁻ + rate · e.
struct ArmStep {
  ArmStep(double time, double step_behind, double step_ahead)
      : behind(half_ratio(step_behind, time)),
        gain(1 / (1 + behind)),
        rate(behind + half_ratio(step_ahead, time)) {}

  /// Δt / 2τ. At 1, α⁺ would forget α⁻, and ArmEnergy needs that.
  static double half_ratio(double step, double time) {
    const double ratio = step / (2 * time);
    return std::abs(ratio - 1) < 1e-3 ? 1 - 1e-3 : ratio;
  }

  double behind;
  double gain;
  double rate;
};

/// The energy ½ eᵀ K e of an arm, and what its dashpot takes. The device keeps only K α, so they
/// follow from recurrences for a few products.
class ArmEnergy {
 public:
  /// At a level, with the displacement u and its change Δu over the step behind.
  struct Products {
    double own;          ///< uᵀ K u
    double with_change;  ///< Δuᵀ K u
    double with_memory;  ///< uᵀ K α⁻
  };

  /// Moves on to that level. At the first, α⁻ is u.
  HeldEnergy advance(const ArmStep& step, const Products& now, bool is_first) {
    if (is_first) memory_ = now.own;
    const double stretch = step.gain * step.gain * (now.own - 2 * now.with_memory + memory_);
    // The product of this stretch with the last one, which is (u - Δu - α⁻) / (1 - Δt / 2τ).
    const double with_last =
        step.gain / (1 - step.behind) *
        (now.own - now.with_change - last_with_memory_ - now.with_memory + memory_);
    const HeldEnergy energy{stretch / 2,
                            step.behind / 2 * (last_stretch_ + 2 * with_last + stretch)};
    memory_ += step.rate * (2 * step.gain * (now.with_memory - memory_) + step.rate * stretch);
    last_with_memory_ = now.with_memory + step.rate * step.gain * (now.own - now.with_memory);
    last_stretch_ = stretch;
    return energy;
  }

  void visit_state(StateVisitor& visit, const std::string& name) {
    visit(name + "_memory", memory_);
    visit(name + "_with_memory", last_with_memory_);
    visit(name + "_stretch", last_stretch_);
  }

 private:
  double memory_ = 0.0;            // α⁺ᵀ K α⁺ of the last level
  double last_with_memory_ = 0.0;  // uᵀ K α⁺
  double last_stretch_ = 0.0;      // eᵀ K e
};

}  // namespace dualdyn
