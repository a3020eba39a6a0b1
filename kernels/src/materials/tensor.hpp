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

/// The entry (i, j) of a + I.
template <class Number>
KOKKOS_FORCEINLINE_FUNCTION Number plus_identity(const Number& entry, int i, int j) {
  return i == j ? 1.0 + entry : entry;
}

/// aᵀ a, for the a that has the entries entry(row, column).
template <int Dim, class Number, class Entry>
KOKKOS_FORCEINLINE_FUNCTION void find_square(const Entry& entry, Tensor<Dim, Number>& result) {
  for_each_entry<Dim>([&](int i, int j) {
    if (j > i) return;
    Number sum = entry(0, i) * entry(0, j);
    DUALDYN_UNROLL
    for (int k = 1; k < Dim; ++k) sum += entry(k, i) * entry(k, j);
    result[i][j] = result[j][i] = sum;
  });
}

/// Bounds the square of the factor by which a body has become thinner. F⁻ᵀ has the entries
/// scale · entry(row, column).
template <int Dim, class Number, class Entry>
KOKKOS_FORCEINLINE_FUNCTION Number squeeze_bound(const Entry& entry, const Number& scale) {
  Tensor<Dim, Number> square;
  find_square(entry, square);
  return scale * scale * eigenvalue_bound(square);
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

/// Sets cof F - I for F = I + h, and returns det F - 1. No term has a 1 that must cancel.
template <int Dim, class Number>
KOKKOS_FORCEINLINE_FUNCTION Number find_cofactor(const Tensor<Dim, Number>& h,
                                                 Tensor<Dim, Number>& result) {
  const auto f = [&](int i, int j) { return plus_identity(h[i][j], i, j); };
  for_each_entry<Dim>([&](int i, int j) {
    const int a = (i + 1) % Dim;
    const int b = (i + 2) % Dim;
    result[i][j] = i != j     ? cofactor_of<Dim, Number>(i, j, f)
                   : Dim == 3 ? (h[a][a] - h[a][b] * h[b][a]) + f(a, a) * h[b][b]
                   : Dim == 2 ? h[a][a]
                              : Number{};
  });
  Number change = h[0][0];
  DUALDYN_UNROLL
  for (int j = 0; j < Dim; ++j) change += f(0, j) * result[0][j];
  return change;
}

/// det(I + h) - 1
template <int Dim, class Number>
KOKKOS_FORCEINLINE_FUNCTION Number volume_change_of(const Tensor<Dim, Number>& h) {
  Tensor<Dim, Number> unused;
  return find_cofactor(h, unused);
}

}  // namespace dualdyn
