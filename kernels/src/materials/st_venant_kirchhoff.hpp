#pragma once

#include "materials/tensor.hpp"

namespace dualdyn {

/// W = λ (tr E)² / 2 + μ E : E, for the Green strain E. See finite_strain_law.hpp for the members.
struct StVenantKirchhoff {
  static constexpr int flops_in_3d = 145;

  template <int Dim, class Number>
  KOKKOS_FORCEINLINE_FUNCTION Number stress(const Tensor<Dim, Number>& h, const Number& ratio,
                                            Tensor<Dim, Number>& first) const {
    Tensor<Dim, Number> second;
    square_less_one(h, second);
    const Number pressure = 0.5 * ratio * trace(second);
    DUALDYN_UNROLL
    for (int i = 0; i < Dim; ++i) second[i][i] += pressure;
    for_each_entry<Dim>([&](int i, int j) {
      first[i][j] = second[i][j];
      DUALDYN_UNROLL
      for (int k = 0; k < Dim; ++k) first[i][j] += h[i][k] * second[k][j];
    });
    return 1.0 + volume_change_of(h);
  }

  template <int Dim, class Number>
  KOKKOS_FORCEINLINE_FUNCTION Number energy(const Tensor<Dim, Number>& h,
                                            const Number& ratio) const {
    Tensor<Dim, Number> strain;
    square_less_one(h, strain);
    return 0.125 * ratio * trace(strain) * trace(strain) + 0.25 * squared_norm(strain);
  }

  /// The acoustic tensor is (N · S N) I + (λ + μ) F N ⊗ F N + μ F Fᵀ.
  template <int Dim, class Number>
  KOKKOS_FORCEINLINE_FUNCTION Number stiffness(const Tensor<Dim, Number>& h,
                                               const Number& ratio) const {
    Tensor<Dim, Number> strain;
    square_less_one(h, strain);
    const Number most = eigenvalue_bound(strain);
    return 0.5 * ratio * trace(strain) + most + (ratio + 2.0) * (1.0 + most);
  }
};

}  // namespace dualdyn
