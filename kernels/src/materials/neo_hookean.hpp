#pragma once

#include "materials/tensor.hpp"

namespace dualdyn {

/// W = μ (F : F - 3) / 2 - μ ln J + λ (ln J)² / 2. See finite_strain_law.hpp for the members.
struct NeoHookean {
  static constexpr int flops_in_3d = 125;

  /// F + (ratio · ln J - 1) F⁻ᵀ, with J F⁻ᵀ = cof F.
  template <int Dim, class Number>
  KOKKOS_FORCEINLINE_FUNCTION Number stress(const Tensor<Dim, Number>& h, const Number& ratio,
                                            Tensor<Dim, Number>& first) const {
    Tensor<Dim, Number> cofactor;
    const Number change = find_cofactor(h, cofactor);
    const Number volume = 1.0 + change;
    const Number inverse = 1.0 / volume;
    const Number pressure = ratio * log_one_plus(change);
    const Number factor = (pressure - 1.0) * inverse;
    const Number diagonal = (change + pressure) * inverse;
    for_each_entry<Dim>([&](int i, int j) {
      first[i][j] = (i == j ? h[i][j] + diagonal : h[i][j]) + factor * cofactor[i][j];
    });
    return volume;
  }

  template <int Dim, class Number>
  KOKKOS_FORCEINLINE_FUNCTION Number energy(const Tensor<Dim, Number>& h,
                                            const Number& ratio) const {
    const Number log_j = log_one_plus(volume_change_of(h));
    return (trace(h) - log_j) + 0.5 * (squared_norm(h) + ratio * log_j * log_j);
  }

  /// The acoustic tensor is μ I + (λ + μ - λ ln J) F⁻ᵀ N ⊗ F⁻ᵀ N. The second term is never taken
  /// below its value at J = 1, since that leaves the stiffness against shear at free sides.
  template <int Dim, class Number>
  KOKKOS_FORCEINLINE_FUNCTION Number stiffness(const Tensor<Dim, Number>& h,
                                               const Number& ratio) const {
    Tensor<Dim, Number> cofactor;
    const Number change = find_cofactor(h, cofactor);
    const Number squeeze = squeeze_bound<Dim, Number>(
        [&](int i, int j) { return plus_identity(cofactor[i][j], i, j); }, 1.0 / (1.0 + change));
    const Number softening = ratio * log_one_plus(change);
    return 1.0 + (ratio + 1.0 - (softening < 0.0 ? softening : Number{})) * squeeze;
  }
};

}  // namespace dualdyn
