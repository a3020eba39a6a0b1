#pragma once

#include "materials/compiled_law.hpp"
#include "materials/hardening.hpp"
#include "materials/tensor.hpp"

// Von Mises plasticity at large strain, with F = Fe Fp. See docs/impact.md for the equations. All
// is written in differences from the identity, so that nothing cancels at small strain.

namespace dualdyn {

/// Stores J⁻¹, the volume and the PlasticVariables.
template <int Dim>
struct PlasticPoint {
  static constexpr int dimension = Dim;
  static constexpr int components = Dim;
  static constexpr int variables = PlasticVariables::count(Dim);
  static constexpr int volume_entry = Dim * Dim;
  static constexpr int first_variable = volume_entry + 1;
  static constexpr int data_size = first_variable + variables;
  static constexpr bool linear = false;
  static constexpr bool uses_gradient = true;

  void prepare(const QuadraturePoint& point, const MaterialField& material, double* data) const {
    for (int i = 0; i < volume_entry; ++i) data[i] = point.gradient_map[i / Dim][i % Dim];
    data[volume_entry] = point.volume * material.area(point.position);
    std::fill_n(data + first_variable, variables, 0.0);
    data[first_variable + PlasticVariables::strength] =
        static_strength(material, material.yield_stress(point.position), 0.0, 0.0);
  }
};

/// In 3D and in plane strain. For the elastic left Cauchy-Green tensor b, the
/// Kirchhoff stress is μ x with x = 3 b / tr b - I, and the energy is -μ ln det(I + x) / 2.
template <int Dim>
struct PlasticLaw : PlasticPoint<Dim> {
  using Base = PlasticPoint<Dim>;
  static constexpr int flops = Dim * Dim * (4 * Dim - 1) + (Dim == 3 ? 310 : 130);

  double shear;
  double bulk;  ///< the modulus that it keeps, with the energy bulk (J + 1 / J - 2) / 2
  Hardening hardening;

  template <class Number>
  KOKKOS_FORCEINLINE_FUNCTION Number apply(Number* data, Number (&slope)[Dim][Dim],
                                           const Increment& increment) const {
    Trial<Number> trial;
    trial.find(data, slope);
    Number kept = Number{} + 1.0;
    if (yields(trial, data)) {
      Number scalars[PlasticVariables::metric];
      kept = flow(trial, data, increment.step, scalars);
      if (increment.advances) store(trial, kept, scalars, data + Base::first_variable);
    }
    return test(trial, kept, data, slope);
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
    Trial<Number> trials[together];
    bool flows[together];
    bool any_flows = false;
    for (int k = 0; k < count; ++k) {
      fetch(k, 1);
      trials[k].find(data + k * pitch, slopes[k]);
      any_flows |= flows[k] = yields(trials[k], data + k * pitch);
    }
    Bundle kept;
    Bundle scalars[PlasticVariables::metric];
    if (any_flows) {
      Bundle squares;
      Bundle determinants;
      for (int k = 0; k < together; ++k) {
        const int own = k < count ? k : 0;
        squares.at[k] = trials[own].squares;
        determinants.at[k] = trials[own].determinant;
        for (int n = 0; n < PlasticVariables::metric; ++n)
          scalars[n].at[k] = data[own * pitch + Base::first_variable + n];
      }
      kept = flow(squares, determinants, increment.step, scalars);
    }
    for (int k = 0; k < count && measures != nullptr; ++k) {
      const Number* own = data + k * pitch;
      measures[k] = measure(trials[k], flows[k] ? kept.at[k] : Number{} + 1.0, own,
                            flows[k] ? scalars[PlasticVariables::work].at[k]
                                     : own[Base::first_variable + PlasticVariables::work]);
    }
    Number least = Number{} + 1.0;
    for (int k = 0; k < count; ++k, data += pitch) {
      fetch(k, 2);
      if (flows[k] && increment.advances) {
        const Number own[] = {scalars[0].at[k], scalars[1].at[k], scalars[2].at[k]};
        store(trials[k], kept.at[k], own, data + Base::first_variable);
      }
      const Number volume =
          test(trials[k], flows[k] ? kept.at[k] : Number{} + 1.0, data, slopes[k]);
      least = volume < least ? volume : least;
    }
    return least;
  }
#endif

  template <class Number>
  KOKKOS_FORCEINLINE_FUNCTION PointMeasures<Number> measure(const Number* data,
                                                            const Number (&slope)[Dim][Dim],
                                                            double step) const {
    Trial<Number> trial;
    trial.find(data, slope);
    Number scalars[PlasticVariables::metric];
    scalars[PlasticVariables::work] = data[Base::first_variable + PlasticVariables::work];
    const Number kept = yields(trial, data) ? flow(trial, data, step, scalars) : Number{} + 1.0;
    return measure(trial, kept, data, scalars[PlasticVariables::work]);
  }

 private:
  KOKKOS_FUNCTION static constexpr int metric_entry(int i, int j) {
    return PlasticVariables::metric + (i > j ? i * (i + 1) / 2 + j : j * (j + 1) / 2 + i);
  }
  static constexpr int normal_entry = Base::variables - 1;  ///< zz, in 2D too

  /// The point as it is if the step is elastic.
  template <class Number>
  struct Trial {
    Tensor<Dim, Number> pulled;    ///< F G - I
    Tensor<Dim, Number> cofactor;  ///< cof F - I
    Number squares;                ///< x : x
    Number determinant;            ///< of x
    Number mean;                   ///< tr b / 3 - 1
    Number per_mean;               ///< 3 / tr b
    Number volume_change;
    Number per_volume;

    KOKKOS_FORCEINLINE_FUNCTION void find(const Number* data, const Number (&slope)[Dim][Dim]) {
      const Number* stored = data + Base::first_variable;
      Tensor<Dim, Number> h;
      times_map<false>(slope, data, h);
      volume_change = find_cofactor(h, cofactor);
      per_volume = 1.0 / (1.0 + volume_change);
      for_each_entry<Dim>([&](int i, int j) {
        Number sum = stored[metric_entry(i, j)];
        DUALDYN_UNROLL
        for (int k = 0; k < Dim; ++k)
          sum += h[i][k] * plus_identity(stored[metric_entry(k, j)], k, j);
        pulled[i][j] = sum;
      });
      Tensor<Dim, Number> x;  // the lower triangle of b - I, and then of its deviator
      for_each_entry<Dim>([&](int i, int j) {
        if (j > i) return;
        x[i][j] = h[j][i];
        DUALDYN_UNROLL
        for (int k = 0; k < Dim; ++k) x[i][j] += pulled[i][k] * plus_identity(h[j][k], j, k);
      });
      const Number normal = Dim == 2 ? stored[normal_entry] : x[Dim - 1][Dim - 1];
      mean = (x[0][0] + x[1][1] + normal) * (1.0 / 3);
      per_mean = 1.0 / (1.0 + mean);
      const Number xx = x[0][0] - mean;
      const Number yy = x[1][1] - mean;
      const Number zz = normal - mean;
      Number others = x[1][0] * x[1][0];
      determinant = (xx * yy - others) * zz;
      if constexpr (Dim == 3) {
        const Number yz_squared = x[2][1] * x[2][1];
        others += x[2][0] * x[2][0] + yz_squared;
        determinant += x[2][0] * (2.0 * x[1][0] * x[2][1] - yy * x[2][0]) - xx * yz_squared;
      }
      const Number scale = per_mean * per_mean;
      squares = (xx * xx + yy * yy + zz * zz + 2.0 * others) * scale;
      determinant *= scale * per_mean;
    }
  };

  template <class Number>
  KOKKOS_FORCEINLINE_FUNCTION bool yields(const Trial<Number>& trial, const Number* data) const {
    const Number strength = data[Base::first_variable + PlasticVariables::strength];
    return any_above(1.5 * shear * shear * trial.squares, strength * strength);
  }

  /// Sets the variables that come before the metric, and returns the share of x that is kept.
  template <class Number>
  KOKKOS_FORCEINLINE_FUNCTION Number flow(const Trial<Number>& trial, const Number* data,
                                          double step, Number* scalars) const {
    DUALDYN_UNROLL
    for (int n = 0; n < PlasticVariables::metric; ++n) scalars[n] = data[Base::first_variable + n];
    return flow(trial.squares, trial.determinant, step, scalars);
  }

  template <class Number>
  KOKKOS_FORCEINLINE_FUNCTION Number flow(const Number& squares, const Number& determinant,
                                          double step, Number* scalars) const {
    const Number stress = shear * square_root(1.5 * squares + 1e-100);  // a lane may have no strain
    const Number per_stress = 1.0 / stress;

    // The energy is not quite quadratic. With this compliance in place of 1 / 3μ, the plastic work
    // is the energy that the flow takes, up to the third order in x.
    const Number share = scalars[PlasticVariables::strength] * per_stress;
    const Number middle = if_above(Number{} + 1.0, share, 0.5 * (1.0 + share), Number{});
    const Number lode = 4.5 * shear * shear * determinant * per_stress * per_stress;
    const Number compliance = (1.0 + middle * (0.5 * middle * squares - lode)) * (1 / (3 * shear));
    return 1.0 - per_stress * hardening.flow(stress, compliance, step, scalars);
  }

  /// Sets the factors of the test functions' derivatives, and returns det F. For the metric G,
  /// x F⁻ᵀ = 3 F G / tr b - F⁻ᵀ.
  template <class Number>
  KOKKOS_FORCEINLINE_FUNCTION Number test(const Trial<Number>& trial, const Number& kept,
                                          const Number* data, Number (&slope)[Dim][Dim]) const {
    const Number volume = data[Base::volume_entry];
    const Number of_shear = shear * kept * volume;
    const Number of_pulled = of_shear * trial.per_mean;
    const Number pressure = 0.5 * bulk * volume * trial.volume_change * (1.0 + trial.per_volume);
    const Number of_cofactor = (pressure - of_shear) * trial.per_volume;
    const Number diagonal =
        (pressure + of_pulled * (trial.volume_change - trial.mean)) * trial.per_volume;
    Tensor<Dim, Number> stress;
    for_each_entry<Dim>([&](int i, int j) {
      const Number own = of_pulled * trial.pulled[i][j];
      stress[i][j] = (i == j ? own + diagonal : own) + of_cofactor * trial.cofactor[i][j];
    });
    times_map<true>(stress, data, slope);
    return 1.0 + trial.volume_change;
  }

  template <class Number>
  KOKKOS_FORCEINLINE_FUNCTION PointMeasures<Number> measure(const Trial<Number>& trial,
                                                            const Number& kept, const Number* data,
                                                            const Number& work) const {
    const Number shape = kept * kept * (kept * trial.determinant - 0.5 * trial.squares);
    const Number energy = bulk * trial.volume_change * trial.volume_change * trial.per_volume -
                          shear * log_one_plus(shape);
    // Its wave speed grows as the body becomes thinner, and with the stiffness of the volume.
    const Number of_volume = 0.5 * (1.0 + trial.volume_change + trial.per_volume);
    const double share = bulk / (bulk + 4 * shear / 3);
    const Number squeeze = squeeze_bound<Dim, Number>(
        [&](int i, int j) { return plus_identity(trial.cofactor[i][j], i, j); }, trial.per_volume);
    return {0.5 * data[Base::volume_entry] * energy, data[Base::volume_entry] * work,
            squeeze * (1.0 + share * (of_volume - 1.0)), 1.0 + trial.volume_change};
  }

  /// b keeps its trace, so G becomes kept · G + (1 - kept) (tr b / 3) F⁻¹ F⁻ᵀ.
  template <class Number>
  KOKKOS_FORCEINLINE_FUNCTION static void store(const Trial<Number>& trial, const Number& kept,
                                                const Number* scalars, Number* stored) {
    DUALDYN_UNROLL
    for (int n = 0; n < PlasticVariables::metric; ++n) stored[n] = scalars[n];
    const Number lost = 1.0 - kept;
    const Number gain = (lost + lost * trial.mean) * (trial.per_volume * trial.per_volume);
    Tensor<Dim, Number> square;
    find_square([&](int i, int j) { return plus_identity(trial.cofactor[i][j], i, j); }, square);
    for_each_entry<Dim>([&](int i, int j) {
      if (j > i) return;
      Number& entry = stored[metric_entry(i, j)];
      entry = kept * entry + (i == j ? gain * square[i][j] - lost : gain * square[i][j]);
    });
    if constexpr (Dim == 2) stored[normal_entry] = kept * stored[normal_entry] + lost * trial.mean;
  }
};

/// A bar in uniaxial stress, whose section keeps the volume. Its true stress is Young's modulus
/// times the elastic part of the logarithmic strain.
struct PlasticBarLaw : PlasticPoint<1> {
  static constexpr int flops = 40;

  double young;
  Hardening hardening;

  template <class Number>
  KOKKOS_FORCEINLINE_FUNCTION Number apply(Number* data, Number (&slope)[1][1],
                                           const Increment& increment) const {
    const Number strain = slope[0][0] * data[0];
    Number next[variables];
    slope[0][0] =
        stress(data, strain, increment.step, next) * data[volume_entry] * data[0] / (1.0 + strain);
    DUALDYN_UNROLL
    for (int n = 0; n < variables; ++n) {
      if (increment.advances) data[first_variable + n] = next[n];
    }
    return 1.0 + strain;
  }

  template <class Number>
  KOKKOS_FORCEINLINE_FUNCTION PointMeasures<Number> measure(const Number* data,
                                                            const Number (&slope)[1][1],
                                                            double step) const {
    const Number strain = slope[0][0] * data[0];
    Number next[variables];
    const Number own = stress(data, strain, step, next);
    return {0.5 / young * data[volume_entry] * own * own,
            data[volume_entry] * next[PlasticVariables::work],
            (1.0 - own / young) / ((1.0 + strain) * (1.0 + strain)), 1.0 + strain};
  }

 private:
  template <class Number>
  KOKKOS_FORCEINLINE_FUNCTION Number stress(const Number* data, const Number& strain, double step,
                                            Number* next) const {
    DUALDYN_UNROLL
    for (int n = 0; n < variables; ++n) next[n] = data[first_variable + n];
    const Number trial = young * (log_one_plus(strain) - next[PlasticVariables::metric]);
    const Number size = trial < 0.0 ? -trial : trial;
    if (!any_above(size, next[PlasticVariables::strength])) return trial;
    const Number drop = hardening.flow(size, Number{} + 1 / young, step, next);
    const Number with_sign = trial < 0.0 ? -drop : drop;
    next[PlasticVariables::metric] += with_sign * (1 / young);
    return trial - with_sign;
  }
};

}  // namespace dualdyn
