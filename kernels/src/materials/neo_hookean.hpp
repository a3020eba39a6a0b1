#pragma once

#include "materials/tensor.hpp"

namespace dualdyn {

/// W = μ (F : F - 3) / 2 - μ ln J + λ (ln J)² / 2. See finite_strain_law.hpp for the members.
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

}  // namespace dualdyn
