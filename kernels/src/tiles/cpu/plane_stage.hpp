#pragma once

#include <array>
#include <utility>

#include "runtime/simd.hpp"

namespace dualdyn {

/// The contraction across the planes of control points that live at one quadrature point, and its
/// transpose. A line has `Fields` registers in a plane. If those are two, it gains a third at the
/// point: the derivative across the planes. `table` has the values and then the slopes.
template <class Real, int Fields>
struct PlaneStage {
  using V = Simd<Real>;
  static constexpr int point_fields = 2 * Fields - 1;

  void (*interpolate)(const Real* table, V* const* planes, Index lines, V* point);

  /// Leaves `point` zero for the next.
  void (*integrate)(const Real* table, V* point, Index lines, V* const* planes);

  static PlaneStage of_order(int order) {
    return of_order(order, std::make_integer_sequence<int, max_degree + 1>{});
  }

 private:
  template <int... Degrees>
  static PlaneStage of_order(int order, std::integer_sequence<int, Degrees...> /*all*/) {
    constexpr std::array stages{
        PlaneStage{&interpolate_with<Degrees + 1>, &integrate_with<Degrees + 1>}...};
    return stages[order - 1];
  }

  /// Private copies, which the compiler can keep in registers across the stores.
  template <int Order>
  struct Stencil {
    Stencil(const Real* table, V* const* ring) {
      DUALDYN_UNROLL
      for (int a = 0; a < Order; ++a) {
        value[a] = table[a];
        slope[a] = table[Order + a];
        planes[a] = ring[a];
      }
    }

    Real value[Order];
    Real slope[Order];
    V* planes[Order];
  };

  template <int Order>
  static void interpolate_with(const Real* table, V* const* planes, Index lines, V* point) {
    const Stencil<Order> stencil(table, planes);
    for (Index line = 0; line < lines; ++line, point += point_fields) {
      V sums[3] = {};
      DUALDYN_UNROLL
      for (int a = 0; a < Order; ++a) {
        const V* in = stencil.planes[a] + line * Fields;
        const auto add = [&](V& sum, V term) { sum = a == 0 ? term : sum + term; };
        add(sums[0], stencil.value[a] * in[0]);
        if constexpr (Fields == 2) {
          add(sums[1], stencil.value[a] * in[1]);
          add(sums[2], stencil.slope[a] * in[0]);
        }
      }
      DUALDYN_UNROLL
      for (int f = 0; f < point_fields; ++f) point[f] = sums[f];
    }
  }

  template <int Order>
  static void integrate_with(const Real* table, V* point, Index lines, V* const* planes) {
    const Stencil<Order> stencil(table, planes);
    for (Index line = 0; line < lines; ++line, point += point_fields) {
      V terms[point_fields];
      DUALDYN_UNROLL
      for (int f = 0; f < point_fields; ++f) terms[f] = std::exchange(point[f], V{});
      DUALDYN_UNROLL
      for (int a = 0; a < Order; ++a) {
        V* out = stencil.planes[a] + line * Fields;
        out[0] += stencil.value[a] * terms[0];
        if constexpr (Fields == 2) {
          out[0] += stencil.slope[a] * terms[2];
          out[1] += stencil.value[a] * terms[1];
        }
      }
    }
  }
};

}  // namespace dualdyn
