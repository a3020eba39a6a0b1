#pragma once

#include "materials/compiled_law.hpp"
#include "materials/tensor.hpp"
#include "plasticity.hpp"

#if !DUALDYN_SEPARATE_MEMORY
#include "runtime/bundle.hpp"
#endif

namespace dualdyn {

/// The part of a nonlinear solid with the energy modulus · (ln J)² / 2, and its bulk viscosity.
///
/// Stores J, 1 / det J, the volume times the P-wave modulus, the modulus over that one, the time in
/// which a P wave crosses the element, and the PressureVariables.
template <int Dim>
struct PressureLaw {
  static constexpr int dimension = Dim;
  static constexpr int components = Dim;
  static constexpr int variables = PressureVariables::count;
  static constexpr int per_determinant_entry = Dim * Dim;
  static constexpr int scale_entry = per_determinant_entry + 1;
  static constexpr int modulus_entry = scale_entry + 1;
  static constexpr int time_entry = scale_entry + 2;
  static constexpr int first_variable = scale_entry + 3;
  static constexpr int data_size = first_variable + variables;
  static constexpr int flops = Dim == 3 ? 130 : Dim == 2 ? 60 : 40;
  static constexpr bool linear = false;
  static constexpr bool uses_gradient = true;

  double linear_viscosity;
  double quadratic_viscosity;  ///< the square of the user's number
  double least_crossing_time;  ///< of all elements

  template <class Number>
  struct State {
    Tensor<Dim, Number> cofactor;  ///< of the deformed Jacobian, J + slope
    Number volume_change;
    Number per_determinant;  ///< of the deformed Jacobian
    Number log_volume;
    Number thinning;     ///< the element's thickness over that at rest, and at most 1
    Number compression;  ///< l ε̇ / c where that is negative
    Number viscous;
    Number dissipated;

    /// Sets the first two.
    KOKKOS_FORCEINLINE_FUNCTION void deform(const Number* data, const Number (&slope)[Dim][Dim]) {
      Tensor<Dim, Number> deformed;
      for_each_entry<Dim>([&](int i, int j) { deformed[i][j] = data[i * Dim + j] + slope[i][j]; });
      for_each_entry<Dim>([&](int i, int j) {
        cofactor[i][j] =
            cofactor_of<Dim, Number>(i, j, [&](int r, int c) { return deformed[r][c]; });
      });
      // The determinant's change is summed as one row after the other moves, so that nothing
      // cancels.
      Number changes[Dim] = {};
      for_each_entry<Dim>([&](int i, int j) {
        const Number term = slope[i][j] * cofactor_of<Dim, Number>(i, j, [&](int r, int c) {
                              return r < i ? data[r * Dim + c] : deformed[r][c];
                            });
        changes[i] = j == 0 ? term : changes[i] + term;
      });
      DUALDYN_UNROLL
      for (int i = 1; i < Dim; ++i) changes[0] += changes[i];
      volume_change = changes[0] * data[per_determinant_entry];
    }

    /// Bounds the square of the factor by which the body has become thinner.
    KOKKOS_FORCEINLINE_FUNCTION Number squeeze(const Number* data) const {
      Tensor<Dim, Number> inverse;  // F⁻ᵀ times the deformed determinant
      times_map<true>(cofactor, data, inverse);
      return squeeze_bound<Dim, Number>([&](int i, int j) { return inverse[i][j]; },
                                        per_determinant);
    }

    /// Sets the others.
    KOKKOS_FORCEINLINE_FUNCTION void press(const PressureLaw& law, const Number* data,
                                           const Number& log_of_volume, const Number& per_volume,
                                           double step) {
      per_determinant = data[per_determinant_entry] * per_volume;
      log_volume = log_of_volume;
      thinning = compression = viscous = dissipated = Number{};
      if (!law.is_viscous()) return;
      const Number* stored = data + first_variable;
      const Number bound = squeeze(data);
      thinning = 1.0 / square_root(bound > 1.0 ? bound : Number{} + 1.0);
      const Number change = log_volume - stored[PressureVariables::log_volume];
      const Number mach = 1 / step * change * data[time_entry] * thinning;
      compression = mach < 0.0 ? mach : Number{};
      viscous = law.linear_viscosity * mach - law.quadratic_viscosity * compression * compression;
      dissipated = stored[PressureVariables::dissipated] +
                   0.5 * change * (viscous + stored[PressureVariables::viscous_stress]);
    }
  };

  void prepare(const QuadraturePoint& point, const MaterialField& material, double* data) const {
    const Moduli moduli = material.moduli(point.position);
    const double p_wave = moduli.lame + 2 * moduli.shear;
    Matrix3 map{{{1.0, 0.0, 0.0}, {0.0, 1.0, 0.0}, {0.0, 0.0, 1.0}}};
    for (int i = 0; i < Dim * Dim; ++i)
      map[i / Dim][i % Dim] = point.gradient_map[i / Dim][i % Dim];
    const Matrix3 cofactors{cross(map[1], map[2]), cross(map[2], map[0]), cross(map[0], map[1])};
    const double determinant = data[per_determinant_entry] = dot(map[0], cofactors[0]);
    for (int i = 0; i < Dim * Dim; ++i) data[i] = cofactors[i % Dim][i / Dim] / determinant;
    data[scale_entry] = point.volume * material.area(point.position) * p_wave;
    data[modulus_entry] = material.pressure_modulus(point.position) / p_wave;
    data[time_entry] = point.thickness / material.speeds(point.position)[1];
    std::fill_n(data + first_variable, variables, 0.0);
  }

  template <class Number>
  KOKKOS_FORCEINLINE_FUNCTION Number apply(Number* data, Number (&slope)[Dim][Dim],
                                           const Increment& increment) const {
    State<Number> state;
    state.deform(data, slope);
    state.press(*this, data, log_one_plus(state.volume_change), 1.0 / (1.0 + state.volume_change),
                increment.step);
    return finish(state, data, slope, increment);
  }

#if !DUALDYN_SEPARATE_MEMORY
  static constexpr int together = Bundle::size;

  /// The same on up to that many points, whose data lie `pitch` apart. Returns the least det F,
  /// and sets the points' `measures` unless that is null. It calls fetch(point, 1 or 2) in its
  /// first and in its last loop.
  template <class Fetch>
  Simd<double> apply_together(Simd<double>* data, Index pitch, int count,
                              Simd<double> (&slopes)[together][Dim][Dim],
                              const Increment& increment, PointMeasures<Simd<double>>* measures,
                              const Fetch& fetch) const {
    using Number = Simd<double>;
    State<Number> states[together];
    Bundle changes;
    for (int k = 0; k < together; ++k) {
      fetch(k, 1);
      if (k < count) states[k].deform(data + k * pitch, slopes[k]);
      changes.at[k] = states[k < count ? k : 0].volume_change;
    }
    const Bundle per_volumes = 1.0 / (1.0 + changes);
    const Bundle logarithms = log_one_plus(changes);
    Number least = Number{} + 1.0;
    for (int k = 0; k < count; ++k, data += pitch) {
      fetch(k, 2);
      states[k].press(*this, data, logarithms.at[k], per_volumes.at[k], increment.step);
      if (measures != nullptr) measures[k] = measure(states[k], data, increment.step);
      const Number volume = finish(states[k], data, slopes[k], increment);
      least = volume < least ? volume : least;
    }
    return least;
  }
#endif

  /// Sets the factors of the test functions' derivatives, stores what is new, and returns det F.
  template <class Number>
  KOKKOS_FORCEINLINE_FUNCTION Number finish(const State<Number>& state, Number* data,
                                            Number (&slope)[Dim][Dim],
                                            const Increment& increment) const {
    const Number kirchhoff =
        data[scale_entry] * (data[modulus_entry] * state.log_volume + state.viscous);
    const Number factor = kirchhoff * state.per_determinant;
    for_each_entry<Dim>([&](int i, int j) { slope[i][j] = factor * state.cofactor[i][j]; });
    if (increment.advances && is_viscous()) {
      Number* stored = data + first_variable;
      stored[PressureVariables::dissipated] = state.dissipated;
      stored[PressureVariables::viscous_stress] = state.viscous;
      stored[PressureVariables::log_volume] = state.log_volume;
    }
    if (increment.advances && increment.step < HUGE_VAL)
      watch_pressure(data, state.log_volume, increment.step);
    return 1.0 + state.volume_change;
  }

  template <class Number>
  KOKKOS_FORCEINLINE_FUNCTION static void watch_pressure(Number* data, const Number& log_volume,
                                                         double step) {
    Number& lasting = data[first_variable + PressureVariables::lasting_pressure];
    Number& highest = data[first_variable + PressureVariables::highest_pressure];
    lasting += step / (step + PressureVariables::crossings * data[time_entry]) *
               (data[modulus_entry] * log_volume - lasting);
    const Number size = lasting < 0.0 ? -lasting : lasting;
    highest = size > highest ? size : highest;
  }

  template <class Number>
  KOKKOS_FORCEINLINE_FUNCTION PointMeasures<Number> measure(const Number* data,
                                                            const Number (&slope)[Dim][Dim],
                                                            double step) const {
    State<Number> state;
    state.deform(data, slope);
    state.press(*this, data, log_one_plus(state.volume_change), 1.0 / (1.0 + state.volume_change),
                step);
    return measure(state, data, step);
  }

  /// The linear viscosity is in the critical step. The quadratic one acts like stiffness damping
  /// with the time β, and so like a stiffening by 1 + 2 β / step. A larger element has a longer β,
  /// but lower frequencies, so the least one stands for all.
  template <class Number>
  KOKKOS_FORCEINLINE_FUNCTION PointMeasures<Number> measure(const State<Number>& state,
                                                            const Number* data, double step) const {
    const Number squeeze = state.squeeze(data);
    const Number of_volume = state.log_volume < 0.0 ? 1.0 - state.log_volume : Number{} + 1.0;
    const Number damping =
        -4 * quadratic_viscosity * least_crossing_time / step * state.compression * state.thinning;
    return {0.5 * data[scale_entry] * data[modulus_entry] * state.log_volume * state.log_volume,
            data[scale_entry] * state.dissipated, squeeze * (of_volume + damping),
            1.0 + state.volume_change};
  }

  KOKKOS_FUNCTION bool is_viscous() const {
    return linear_viscosity + quadratic_viscosity > 0.0;
  }
};

}  // namespace dualdyn
