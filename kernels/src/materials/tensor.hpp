#pragma once

#include <Kokkos_Macros.hpp>

#include "runtime/number_math.hpp"
#include "runtime/unroll.hpp"

// Small tensors of Numbers, for the laws.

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

/// (I + a)ᵀ (I + a) - I
template <int Dim, class Number>
KOKKOS_FORCEINLINE_FUNCTION void square_less_one(const Tensor<Dim, Number>& a,
                                                 Tensor<Dim, Number>& result) {
  for_each_entry<Dim>([&](int i, int j) {
    if (j > i) return;
    Number sum = a[i][j] + a[j][i];
    DUALDYN_UNROLL
    for (int k = 0; k < Dim; ++k) sum += a[k][i] * a[k][j];
    result[i][j] = result[j][i] = sum;
  });
}

/// Bounds the square of the factor by which a body has become thinner, from F⁻ᵀ - I.
template <int Dim, class Number>
KOKKOS_FORCEINLINE_FUNCTION Number squeeze_bound(const Tensor<Dim, Number>& inverse) {
  Tensor<Dim, Number> square;
  square_less_one(inverse, square);
  return 1.0 + eigenvalue_bound(square);
}

/// result = left · map, or left · mapᵀ
template <bool Transposed, int Rows, int Dim, class Number>
KOKKOS_FORCEINLINE_FUNCTION void times_map(const Number (&left)[Rows][Dim], const Number* map,
                                           Number (&result)[Rows][Dim]) {
  DUALDYN_UNROLL
  for (int c = 0; c < Rows; ++c) {
    DUALDYN_UNROLL
    for (int i = 0; i < Dim; ++i) {
      Number sum = left[c][0] * map[Transposed ? i * Dim : i];
      DUALDYN_UNROLL
      for (int k = 1; k < Dim; ++k) sum += left[c][k] * map[Transposed ? i * Dim + k : k * Dim + i];
      result[c][i] = sum;
    }
  }
}

/// The cofactor (i, j) of the matrix that has the entries entry(row, column).
template <int Dim, class Number, class Entry>
KOKKOS_FORCEINLINE_FUNCTION Number cofactor_of([[maybe_unused]] int i, [[maybe_unused]] int j,
                                               [[maybe_unused]] const Entry& entry) {
  if constexpr (Dim == 1) {
    return Number{} + 1.0;
  } else if constexpr (Dim == 2) {
    return i == j ? entry(1 - i, 1 - j) : -entry(1 - i, 1 - j);
  } else {
    return entry((i + 1) % 3, (j + 1) % 3) * entry((i + 2) % 3, (j + 2) % 3) -
           entry((i + 1) % 3, (j + 2) % 3) * entry((i + 2) % 3, (j + 1) % 3);
  }
}

/// What follows from the displacement gradient H alone, padded with zeros to three dimensions.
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

  /// F⁻ᵀ - I, for `inverse` = 1 / det F.
  KOKKOS_FORCEINLINE_FUNCTION void find_inverse(const Tensor<Dim, Number>& h, const Number& inverse,
                                                Tensor<Dim, Number>& result) const {
    for_each_entry<Dim>([&](int i, int j) {
      const Number entry = cofactor[i][j] - h[j][i];
      result[i][j] = (i == j ? entry - higher_order : entry) * inverse;
    });
  }
};

}  // namespace dualdyn
