#pragma once

#include <algorithm>

#include "runtime/simd.hpp"
#include "tiles/point_stage.hpp"

namespace dualdyn {

/// A row of quadrature points. Every lane is a row of its own.
///
/// `in` and `out` hold, for each control point along the row and each component, the fields that
/// the other two directions have left: the value, its derivative across the lanes and, in 3D, its
/// derivative across the planes. A law on values has only the first.
template <class Real>
struct Row {
  Index points;
  int order;
  const Index* first;  ///< per point: its first function
  Index origin;        ///< the function at which `in` and `out` begin
  const Real* table;   ///< per point: `order` values, then `order` slopes
  Simd<Real>* data;
  const Simd<Real>* in;
  Simd<Real>* out;
  const Increment* increment;
};

/// What a nonlinear law finds on a row.
struct RowReadings {
  double energy = 0.0;  ///< twice that stored
  double stiffening = 0.0;
  Index inverted_point = -1;  ///< one with det F <= 0
  Index inverted_lane = 0;
  double dissipated = 0.0;
};

/// The RowReadings of a nonlinear law, lane by lane.
template <class Real>
struct RowSums {
  using V = Simd<Real>;

  V twice_energy;
  V dissipated;
  V stiffening;

  void raise_stiffening(V own) { stiffening = own > stiffening ? own : stiffening; }

  void add(const PointMeasures<V>& point) {
    twice_energy += point.energy + point.energy;
    dissipated += point.dissipated;
    raise_stiffening(point.stiffening);
  }

  RowReadings readings(RowReadings found = {}) const {
    found.energy = sum_of_lanes<Real>(twice_energy);
    found.dissipated = sum_of_lanes<Real>(dissipated);
    for (Index lane = 0; lane < lanes<Real>; ++lane)
      found.stiffening = std::max<double>(found.stiffening, stiffening[lane]);
    return found;
  }
};

/// How far ahead of a point its row asks for the data.
inline constexpr int row_prefetch_bytes = 3072;

/// The way from the control points of a row to one of its points, and back. With
/// `SquaredWeightTests` the test functions are W² R, and the law has been given the W².
template <class Real, class Law, bool Rational, bool SquaredWeightTests>
struct RowContractions {
  using V = Simd<Real>;
  static constexpr int dim = Law::dimension;
  static constexpr int components = Law::components;
  static constexpr int fields = !Law::uses_gradient ? 1 : dim == 3 ? 3 : 2;
  static constexpr int pitch = components * fields;
  static constexpr int data_size = Law::data_size + (Rational ? dim : 0);
  static constexpr bool pairs = !Rational || components == 1;  // else the registers spill
  static constexpr bool uses_value = Rational || !Law::uses_gradient;

  /// Derivatives are in the order lanes, row, planes.
  struct State {
    V value[components];
    V slope[components][dim];
  };

  static void interpolate_point(const Real* table, int order, const V* in, State& state) {
    interpolate<true>(table[0], table[order], in, state);
    DUALDYN_UNROLL
    for (int a = 1; a < order; ++a)
      interpolate<false>(table[a], table[order + a], in + a * pitch, state);
  }

  template <bool First>
  static void interpolate(Real value, Real slope, const V* in, State& state) {
    const auto add = [](V& sum, V term) { sum = First ? term : sum + term; };
    DUALDYN_UNROLL
    for (int c = 0; c < components; ++c) {
      const V* field = in + c * fields;
      if constexpr (uses_value) add(state.value[c], value * field[0]);
      if constexpr (Law::uses_gradient) {
        add(state.slope[c][0], value * field[1]);
        if constexpr (dim > 1) add(state.slope[c][1], slope * field[0]);
        if constexpr (dim > 2) add(state.slope[c][2], value * field[2]);
      }
    }
  }

  /// A NURBS field is U / W, whose derivative is (U' - U W' / W) / W. The law holds the last 1 / W.
  static void subtract_weight_slope([[maybe_unused]] const V* data, [[maybe_unused]] State& state) {
    if constexpr (Rational) {
      DUALDYN_UNROLL
      for (int i = 0; i < components * dim; ++i)
        state.slope[i / dim][i % dim] -= state.value[i / dim] * data[Law::data_size + i % dim];
    }
  }

  /// The transpose of subtract_weight_slope.
  static void test_weight_slope([[maybe_unused]] const V* data, [[maybe_unused]] State& state) {
    if constexpr (Rational) {
      const V* weight_slope = data + Law::data_size;
      DUALDYN_UNROLL
      for (int i = 0; i < components * dim; ++i) {
        const V term = state.slope[i / dim][i % dim] * weight_slope[i % dim];
        const V signed_term = SquaredWeightTests ? term : -term;
        state.value[i / dim] = i % dim == 0 ? signed_term : state.value[i / dim] + signed_term;
      }
    }
  }

  /// `table` is at one function's value for the first point.
  template <int Count>
  static void integrate(const Real* table, int order, const State* states, V* out) {
    Real values[Count];
    Real slopes[Count];
    DUALDYN_UNROLL
    for (int n = 0; n < Count; ++n) {
      values[n] = table[2 * n * order];
      slopes[n] = table[(2 * n + 1) * order];
    }
    DUALDYN_UNROLL
    for (int c = 0; c < components; ++c) {
      V* field = out + c * fields;
      DUALDYN_UNROLL
      for (int n = 0; n < Count; ++n) {
        if constexpr (uses_value) field[0] += values[n] * states[n].value[c];
        if constexpr (Law::uses_gradient) {
          if constexpr (dim > 1) field[0] += slopes[n] * states[n].slope[c][1];
          field[1] += values[n] * states[n].slope[c][0];
          if constexpr (dim > 2) field[2] += values[n] * states[n].slope[c][2];
        }
      }
    }
  }
};

}  // namespace dualdyn
