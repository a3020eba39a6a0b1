#pragma once

#include "runtime/number_math.hpp"
#include "runtime/unroll.hpp"
#include "surface.hpp"

// The strains of a Kirchhoff-Love shell at a point, and their variations. All is written in
// differences from the state at rest, so that nothing cancels at small strain. A Number is a
// double, or a SIMD register of them.

namespace dualdyn {

template <class Number>
struct Vector3 {
  Number at[3];

  KOKKOS_FORCEINLINE_FUNCTION Vector3 operator+(const Vector3& b) const {
    return {{at[0] + b.at[0], at[1] + b.at[1], at[2] + b.at[2]}};
  }
  KOKKOS_FORCEINLINE_FUNCTION Vector3 operator*(const Number& factor) const {
    return {{at[0] * factor, at[1] * factor, at[2] * factor}};
  }

  /// This plus factor · b.
  KOKKOS_FORCEINLINE_FUNCTION Vector3 plus(const Number& factor, const Vector3& b) const {
    return {{at[0] + factor * b.at[0], at[1] + factor * b.at[1], at[2] + factor * b.at[2]}};
  }

  KOKKOS_FORCEINLINE_FUNCTION Number dot(const Vector3& b, const Number& sum) const {
    return sum + at[0] * b.at[0] + at[1] * b.at[1] + at[2] * b.at[2];
  }
  KOKKOS_FORCEINLINE_FUNCTION Number dot(const Vector3& b) const {
    return at[0] * b.at[0] + at[1] * b.at[1] + at[2] * b.at[2];
  }

  /// This × b, plus the sum.
  KOKKOS_FORCEINLINE_FUNCTION Vector3 cross(const Vector3& b, const Vector3& sum) const {
    return {{sum.at[0] + at[1] * b.at[2] - at[2] * b.at[1],
             sum.at[1] + at[2] * b.at[0] - at[0] * b.at[2],
             sum.at[2] + at[0] * b.at[1] - at[1] * b.at[0]}};
  }
  KOKKOS_FORCEINLINE_FUNCTION Vector3 cross(const Vector3& b) const {
    return {{at[1] * b.at[2] - at[2] * b.at[1], at[2] * b.at[0] - at[0] * b.at[2],
             at[0] * b.at[1] - at[1] * b.at[0]}};
  }
};

/// The tangent plane as it is now. A `Linear` one stays as it is at rest, and has the change of its
/// normal to the first order.
template <bool Linear, class Number>
struct TangentPlane {
  using Vector = Vector3<Number>;

  Vector tangents[2];
  Vector normal;
  Vector normal_change;
  Number per_area;     ///< 1 over the length of the tangents' cross product
  Number rest_square;  ///< the square of that length at rest
  Number shrinkage;    ///< this over the square of now

  /// From the tangents at rest, and the derivatives of the displacement.
  KOKKOS_FORCEINLINE_FUNCTION void find(const Vector& rest_u, const Vector& rest_v,
                                        const Vector& by_u, const Vector& by_v) {
    const Vector area = rest_u.cross(rest_v);
    rest_square = area.dot(area);
    const Number length = square_root(rest_square);
    tangents[0] = Linear ? rest_u : rest_u + by_u;
    tangents[1] = Linear ? rest_v : rest_v + by_v;
    const Vector change = by_u.cross(tangents[1], rest_u.cross(by_v));
    if constexpr (Linear) {
      per_area = 1.0 / length;
      normal = area * per_area;
      normal_change = change.plus(-normal.dot(change), normal) * per_area;
      shrinkage = Number{} + 1.0;
    } else {
      const Vector now = area + change;
      const Number growth = change.dot(area + now);
      const Number new_length = square_root(rest_square + growth);
      const Number at_rest = length * (length + new_length);
      const Number inverse = 1.0 / (at_rest * new_length);
      per_area = inverse * at_rest;
      normal = now * per_area;
      normal_change = (change * per_area).plus(-(growth * inverse), area);
      shrinkage = rest_square * per_area * per_area;
    }
  }

  /// Adds the factors of the tangents' variations in factor · δ normal.
  KOKKOS_FORCEINLINE_FUNCTION void test_normal(const Vector& factor, Vector& of_u,
                                               Vector& of_v) const {
    const Vector in_plane = factor.plus(-normal.dot(factor), normal) * per_area;
    of_u = tangents[1].cross(in_plane, of_u);
    of_v = in_plane.cross(tangents[0], of_v);
  }
};

/// The numbers of a point, which lie `Stride` apart.
template <class Number, int Stride>
struct PointNumbers {
  Number* first;

  KOKKOS_FORCEINLINE_FUNCTION Number& operator[](int n) const { return first[n * Stride]; }
  KOKKOS_FORCEINLINE_FUNCTION Vector3<Number> vector(int k) const {
    return {{(*this)[3 * k], (*this)[3 * k + 1], (*this)[3 * k + 2]}};
  }
};

/// The entries uu, vv and uv of the tensors at a point. The strains and the metric are covariant.
/// The forces and the moments are conjugate to the strains, and hold the quadrature weight.
template <class Number>
struct ShellTensors {
  Number metric[3];  ///< at rest
  Number determinant;
  Number membrane[3];
  Number bending[3];  ///< the change of the curvature
  Number forces[3];
  Number moments[3];
};

}  // namespace dualdyn
