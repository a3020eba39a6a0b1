#pragma once

#include <array>
#include <cmath>

#include <Kokkos_Macros.hpp>

#include "geometry.hpp"
#include "material.hpp"
#include "runtime/unroll.hpp"

// The physics at one quadrature point. A law knows nothing of loops, splines or lanes:
//
//   components, data_size   the size of the solution, and the numbers stored per point
//   flops                   those of apply, for the roofline
//   uses_gradient           whether it acts on the gradient or on the value
//   prepare                 fills the stored numbers during set-up
//   apply                   turns, in place, the derivatives by the parameters into the factors of
//                           the test functions' derivatives; or the values likewise
//
// One that is not `linear` returns det F from `apply`, and has `measure`: see finite_strain.hpp.
// A Number is a Real, or a SIMD register of them.

namespace dualdyn {

/// What a law may store of a quadrature point.
struct QuadraturePoint {
  Point position;
  /// Entry [a][i] turns the derivative by parameter a into that by coordinate i. It is J⁻¹, over
  /// the weight function for NURBS.
  Matrix3 gradient_map;
  /// Likewise for values: one over the weight function.
  double value_map;
  /// The quadrature weight times |det J|.
  double volume;
};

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

/// Scalar waves and bars. Stores the symmetric matrix (volume · modulus · J⁻¹ J⁻ᵀ).
template <int Dim>
struct ScalarLaw {
  static constexpr int dimension = Dim;
  static constexpr int components = 1;
  static constexpr int data_size = Dim * (Dim + 1) / 2;
  static constexpr int flops = Dim * (2 * Dim - 1);
  static constexpr bool linear = true;
  static constexpr bool uses_gradient = true;

  KOKKOS_FUNCTION static constexpr int entry(int a, int b) {
    return a < b ? b * (b + 1) / 2 + a : a * (a + 1) / 2 + b;
  }

  void prepare(const QuadraturePoint& point, const MaterialField& material, double* data) const {
    const double scale =
        point.volume * material.area(point.position) * material.moduli(point.position).shear;
    for (int a = 0; a < Dim; ++a) {
      for (int b = 0; b <= a; ++b) {
        data[entry(a, b)] = scale * dot(point.gradient_map[a], point.gradient_map[b]);
      }
    }
  }

  template <class Real, class Number>
  KOKKOS_FUNCTION void apply(const Number* data, Number (&slope)[1][Dim]) const {
    Number flux[Dim];
    DUALDYN_UNROLL
    for (int a = 0; a < Dim; ++a) {
      flux[a] = data[entry(a, 0)] * slope[0][0];
      DUALDYN_UNROLL
      for (int b = 1; b < Dim; ++b) flux[a] += data[entry(a, b)] * slope[0][b];
    }
    DUALDYN_UNROLL
    for (int a = 0; a < Dim; ++a) slope[0][a] = flux[a];
  }
};

/// Linear isotropic elasticity in 2D and 3D. Stores J⁻¹ √(volume · shear), and lame / shear only
/// if that varies.
template <int Dim, bool UniformPoisson>
struct ElasticLaw {
  static constexpr int dimension = Dim;
  static constexpr int components = Dim;
  static constexpr int data_size = Dim * Dim + (UniformPoisson ? 0 : 1);
  static constexpr int flops = 2 * Dim * Dim * (2 * Dim - 1) + Dim * (Dim + 5) / 2;
  static constexpr bool linear = true;
  static constexpr bool uses_gradient = true;

  double lame_over_shear = 0.0;

  void prepare(const QuadraturePoint& point, const MaterialField& material, double* data) const {
    const Moduli moduli = material.moduli(point.position);
    const double scale = std::sqrt(point.volume * moduli.shear);
    for (int a = 0; a < Dim; ++a) {
      for (int i = 0; i < Dim; ++i) data[a * Dim + i] = scale * point.gradient_map[a][i];
    }
    if constexpr (!UniformPoisson) data[data_size - 1] = moduli.lame / moduli.shear;
  }

  template <class Real, class Number>
  KOKKOS_FUNCTION void apply(const Number* data, Number (&slope)[Dim][Dim]) const {
    Number stress[Dim][Dim];
    times_map<false>(slope, data, stress);
    Number pressure = stress[0][0];
    DUALDYN_UNROLL
    for (int i = 1; i < Dim; ++i) pressure += stress[i][i];
    if constexpr (UniformPoisson) {
      pressure *= static_cast<Real>(lame_over_shear);
    } else {
      pressure *= data[data_size - 1];
    }
    DUALDYN_UNROLL
    for (int i = 0; i < Dim; ++i) {
      DUALDYN_UNROLL
      for (int j = 0; j < i; ++j) stress[i][j] = stress[j][i] = stress[i][j] + stress[j][i];
      stress[i][i] = (stress[i][i] + stress[i][i]) + pressure;
    }
    times_map<true>(stress, data, slope);
  }
};

/// The consistent mass. Stores volume · density.
template <int Dim, int Components>
struct InertiaLaw {
  static constexpr int dimension = Dim;
  static constexpr int components = Components;
  static constexpr int data_size = 1;
  static constexpr int flops = Components;
  static constexpr bool linear = true;
  static constexpr bool uses_gradient = false;

  void prepare(const QuadraturePoint& point, const MaterialField& material, double* data) const {
    data[0] = point.volume * material.inertia(point.position) * point.value_map * point.value_map;
  }

  template <class Real, class Number>
  KOKKOS_FUNCTION void apply(const Number* data, Number (&value)[Components]) const {
    DUALDYN_UNROLL
    for (int c = 0; c < Components; ++c) value[c] *= data[0];
  }
};

}  // namespace dualdyn
