#pragma once

#include "materials/laws.hpp"
#include "runtime/number_math.hpp"

// Total Lagrangian solids. All is written in the displacement gradient H = F - I, so that nothing
// cancels at small strain, and in units of the shear modulus μ, with `ratio` = λ / μ. A solid has
//
//   stress       sets the first Piola-Kirchhoff stress, and returns det F
//   energy       the stored energy
//   stiffness    a bound on the eigenvalues of the acoustic tensor: ρ c² of the fastest wave

namespace dualdyn {

template <int Dim, class Number>
using Tensor = Number[Dim][Dim];

template <int Dim, class Body>
KOKKOS_FORCEINLINE_FUNCTION void for_each_entry(const Body& body) {
  DUALDYN_UNROLL
  for (int i = 0; i < Dim; ++i) {
    DUALDYN_UNROLL
    for (int j = 0; j < Dim; ++j) body(i, j);
  }
}

template <int Dim, class Number>
KOKKOS_FORCEINLINE_FUNCTION Number trace(const Tensor<Dim, Number>& a) {
  Number sum = a[0][0];
  DUALDYN_UNROLL
  for (int i = 1; i < Dim; ++i) sum += a[i][i];
  return sum;
}

template <int Dim, class Number>
KOKKOS_FORCEINLINE_FUNCTION Number squared_norm(const Tensor<Dim, Number>& a) {
  Number sum{};
  for_each_entry<Dim>([&](int i, int j) { sum += a[i][j] * a[i][j]; });
  return sum;
}

/// At least the largest eigenvalue of a symmetric tensor, and equal to it if the others are equal.
template <int Dim, class Number>
KOKKOS_FORCEINLINE_FUNCTION Number eigenvalue_bound(const Tensor<Dim, Number>& a) {
  const Number mean = trace(a) * (1.0 / Dim);
  Number spread{};
  for_each_entry<Dim>([&](int i, int j) {
    const Number entry = i == j ? a[i][j] - mean : a[i][j];
    spread += entry * entry;
  });
  return mean + square_root(spread * (1.0 - 1.0 / Dim));
}

/// What follows from H alone, padded with zeros to three dimensions.
template <int Dim, class Number>
struct Deformation {
  Tensor<Dim, Number> cofactor{};  ///< of H
  Number higher_order{};           ///< det F - 1 - tr H
  Number volume_change;            ///< det F - 1

  KOKKOS_FORCEINLINE_FUNCTION explicit Deformation(const Tensor<Dim, Number>& h) {
    if constexpr (Dim == 2) higher_order = h[0][0] * h[1][1] - h[0][1] * h[1][0];
    if constexpr (Dim == 3) {
      for_each_entry<3>([&](int i, int j) {
        cofactor[i][j] = h[(i + 1) % 3][(j + 1) % 3] * h[(i + 2) % 3][(j + 2) % 3] -
                         h[(i + 1) % 3][(j + 2) % 3] * h[(i + 2) % 3][(j + 1) % 3];
      });
      higher_order = trace(cofactor) + h[0][0] * cofactor[0][0] + h[0][1] * cofactor[0][1] +
                     h[0][2] * cofactor[0][2];
    }
    volume_change = trace(h) + higher_order;
  }
};

struct StVenantKirchhoff {
  static constexpr int flops_in_3d = 145;

  template <int Dim, class Number>
  KOKKOS_FORCEINLINE_FUNCTION Number stress(const Tensor<Dim, Number>& h, const Number& ratio,
                                            Tensor<Dim, Number>& first) const {
    Tensor<Dim, Number> second;
    twice_green(h, second);
    const Number pressure = 0.5 * ratio * trace(second);
    DUALDYN_UNROLL
    for (int i = 0; i < Dim; ++i) second[i][i] += pressure;
    for_each_entry<Dim>([&](int i, int j) {
      first[i][j] = second[i][j];
      DUALDYN_UNROLL
      for (int k = 0; k < Dim; ++k) first[i][j] += h[i][k] * second[k][j];
    });
    return 1.0 + Deformation<Dim, Number>(h).volume_change;
  }

  template <int Dim, class Number>
  KOKKOS_FORCEINLINE_FUNCTION Number energy(const Tensor<Dim, Number>& h,
                                            const Number& ratio) const {
    Tensor<Dim, Number> strain;
    twice_green(h, strain);
    return 0.125 * ratio * trace(strain) * trace(strain) + 0.25 * squared_norm(strain);
  }

  /// The acoustic tensor is (N · S N) I + (λ + μ) F N ⊗ F N + μ F Fᵀ.
  template <int Dim, class Number>
  KOKKOS_FORCEINLINE_FUNCTION Number stiffness(const Tensor<Dim, Number>& h,
                                               const Number& ratio) const {
    Tensor<Dim, Number> strain;
    twice_green(h, strain);
    const Number most = eigenvalue_bound(strain);
    return 0.5 * ratio * trace(strain) + most + (ratio + 2.0) * (1.0 + most);
  }

  /// Fᵀ F - I
  template <int Dim, class Number>
  KOKKOS_FORCEINLINE_FUNCTION static void twice_green(const Tensor<Dim, Number>& h,
                                                      Tensor<Dim, Number>& strain) {
    for_each_entry<Dim>([&](int i, int j) {
      if (j > i) return;
      Number sum = h[i][j] + h[j][i];
      DUALDYN_UNROLL
      for (int k = 0; k < Dim; ++k) sum += h[k][i] * h[k][j];
      strain[i][j] = strain[j][i] = sum;
    });
  }
};

struct NeoHookean {
  static constexpr int flops_in_3d = 125;

  /// F + (ratio · ln J - 1) F⁻ᵀ, with J F⁻ᵀ = (1 + tr H) I - Hᵀ + cof H.
  template <int Dim, class Number>
  KOKKOS_FORCEINLINE_FUNCTION Number stress(const Tensor<Dim, Number>& h, const Number& ratio,
                                            Tensor<Dim, Number>& first) const {
    const Deformation<Dim, Number> deformation(h);
    const Number volume = 1.0 + deformation.volume_change;
    const Number inverse = 1.0 / volume;
    const Number pressure = ratio * log_one_plus(deformation.volume_change);
    const Number factor = (pressure - 1.0) * inverse;
    const Number diagonal = (deformation.higher_order + pressure * (1.0 + trace(h))) * inverse;
    for_each_entry<Dim>([&](int i, int j) {
      first[i][j] = h[i][j] + factor * (deformation.cofactor[i][j] - h[j][i]);
      if (i == j) first[i][j] += diagonal;
    });
    return volume;
  }

  template <int Dim, class Number>
  KOKKOS_FORCEINLINE_FUNCTION Number energy(const Tensor<Dim, Number>& h,
                                            const Number& ratio) const {
    const Number log_j = log_one_plus(Deformation<Dim, Number>(h).volume_change);
    return (trace(h) - log_j) + 0.5 * (squared_norm(h) + ratio * log_j * log_j);
  }

  /// The acoustic tensor is μ I + (λ + μ - λ ln J) F⁻ᵀ N ⊗ F⁻ᵀ N. The second term is never taken
  /// below its value at J = 1, since that leaves the stiffness against shear at free sides.
  template <int Dim, class Number>
  KOKKOS_FORCEINLINE_FUNCTION Number stiffness(const Tensor<Dim, Number>& h,
                                               const Number& ratio) const {
    const Deformation<Dim, Number> deformation(h);
    const Number volume = 1.0 + deformation.volume_change;
    Tensor<Dim, Number> adjugate;
    for_each_entry<Dim>([&](int i, int j) {
      adjugate[i][j] = deformation.cofactor[i][j] - h[j][i];
      if (i == j) adjugate[i][j] += 1.0 + trace(h);
    });
    Tensor<Dim, Number> square{};
    for_each_entry<Dim>([&](int i, int j) {
      DUALDYN_UNROLL
      for (int k = 0; k < Dim; ++k) square[i][j] += adjugate[k][i] * adjugate[k][j];
    });
    const Number softening = ratio * log_one_plus(deformation.volume_change);
    return 1.0 + (ratio + 1.0 - (softening < 0.0 ? softening : Number{})) *
                     eigenvalue_bound(square) / (volume * volume);
  }
};

/// Stores J⁻¹, volume · μ and λ / μ.
template <int Dim, class Solid>
struct FiniteStrainLaw {
  static constexpr int dimension = Dim;
  static constexpr int components = Dim;
  static constexpr int data_size = Dim * Dim + 2;
  static constexpr int flops = Dim * Dim * (4 * Dim - 1) + Solid::flops_in_3d * Dim * Dim / 9;
  static constexpr bool linear = false;
  static constexpr bool uses_gradient = true;

  Solid solid{};

  void prepare(const QuadraturePoint& point, const MaterialField& material, double* data) const {
    const Moduli moduli = material.moduli(point.position);
    for (int a = 0; a < Dim; ++a) {
      for (int i = 0; i < Dim; ++i) data[a * Dim + i] = point.gradient_map[a][i];
    }
    data[Dim * Dim] = point.volume * material.area(point.position) * moduli.shear;
    data[Dim * Dim + 1] = moduli.lame / moduli.shear;
  }

  template <class Real, class Number>
  KOKKOS_FUNCTION Number apply(const Number* data, Number (&slope)[Dim][Dim]) const {
    Number gradient[Dim][Dim];
    Number stress[Dim][Dim];
    times_map<false>(slope, data, gradient);
    const Number volume = solid.stress(gradient, data[Dim * Dim + 1], stress);
    for_each_entry<Dim>([&](int i, int j) { stress[i][j] *= data[Dim * Dim]; });
    times_map<true>(stress, data, slope);
    return volume;
  }

  /// Adds the point's part of twice the energy, and returns its stiffening.
  template <class Number>
  KOKKOS_FUNCTION Number measure(const Number* data, const Number (&slope)[Dim][Dim],
                                 Number& twice_energy) const {
    Number gradient[Dim][Dim];
    times_map<false>(slope, data, gradient);
    const Number ratio = data[Dim * Dim + 1];
    twice_energy += 2.0 * data[Dim * Dim] * solid.energy(gradient, ratio);
    return solid.stiffness(gradient, ratio) / (ratio + 2.0);
  }
};

}  // namespace dualdyn
