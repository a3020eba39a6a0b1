#pragma once

#include <memory>

#include "operators/laws.hpp"
#include "runtime/simd.hpp"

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
  const Simd<Real>* data;
  const Simd<Real>* in;
  Simd<Real>* out;
};

/// The innermost stage of the tile kernel, and the only one that depends on the law.
template <class Real>
class RowStage {
 public:
  struct Shape {
    int components;
    bool uses_gradient;
    int law_data;     ///< numbers per point that the law stores
    int weight_data;  ///< and after them, the derivatives of log W by the parameters
    int law_flops;
  };

  explicit RowStage(const Shape& shape) : shape_(shape) {}
  virtual ~RowStage() = default;

  const Shape& shape() const { return shape_; }
  virtual void prepare(const QuadraturePoint& point, const MaterialField& material,
                       double* data) const = 0;

  /// At each point: contracts along the row, applies the law and adds the transpose to `out`.
  virtual void sweep(const Row<Real>& row) const = 0;

 private:
  Shape shape_;
};

/// With `SquaredWeightTests` the test functions are W² R, and the law has been given the W².
template <class Real, class Law, bool Rational, bool SquaredWeightTests = false>
class LawRowStage final : public RowStage<Real> {
 public:
  explicit LawRowStage(const Law& law)
      : RowStage<Real>(
            {components, Law::uses_gradient, Law::data_size, Rational ? dim : 0, Law::flops}),
        law_(law) {}

  void prepare(const QuadraturePoint& point, const MaterialField& material,
               double* data) const override {
    law_.prepare(point, material, data);
  }

  void sweep(const Row<Real>& row) const override {
    if constexpr (dim == 1) {
      sweep_with<1>(row);
    } else {
      switch (row.order) {
        case 3:
          return sweep_with<3>(row);
        case 4:
          return sweep_with<4>(row);
        case 5:
          return sweep_with<5>(row);
        case 6:
          return sweep_with<6>(row);
        default:
          return sweep_with<0>(row);
      }
    }
  }

 private:
  using V = Simd<Real>;
  static constexpr int dim = Law::dimension;
  static constexpr int components = Law::components;
  static constexpr int fields = !Law::uses_gradient ? 1 : dim == 3 ? 3 : 2;
  static constexpr int pitch = components * fields;
  static constexpr int data_size = Law::data_size + (Rational ? dim : 0);
  static constexpr bool pairs = !Rational || components == 1;  // else the registers spill
  static constexpr int prefetch_bytes = 3072;
  static constexpr bool uses_value = Rational || !Law::uses_gradient;

  /// Derivatives are in the order lanes, row, planes.
  struct State {
    V value[components];
    V slope[components][dim];
  };

  /// Order 0 stands for any. Points of one element go in pairs, which share their loads and stores.
  template <int Order>
  [[gnu::flatten]] void sweep_with(const Row<Real> row) const {
    const Law law = law_;
    for (Index q = 0; q < row.points;) {
      if (pairs && Order > 0 && q + 1 < row.points && row.first[q + 1] == row.first[q]) {
        sweep_points<Order, 2>(law, row, q);
        q += 2;
      } else {
        sweep_points<Order, 1>(law, row, q++);
      }
    }
  }

  template <int Order, int Count>
  static void sweep_points(const Law& law, const Row<Real>& row, Index q) {
    const int order = Order > 0 ? Order : row.order;
    const Real* table = row.table + 2 * order * q;
    const V* data = row.data + data_size * q;
    const V* in = row.in + (row.first[q] - row.origin) * pitch;
    V* out = row.out + (row.first[q] - row.origin) * pitch;
    keep_apart(in);
    keep_apart(out);
    prefetch_once(data + prefetch_bytes / simd_bytes, Count * data_size);
    State states[Count];
    DUALDYN_UNROLL
    for (int n = 0; n < Count; ++n) {
      const Real* values = table + 2 * order * n;
      interpolate<true>(values[0], values[order], in, states[n]);
      DUALDYN_UNROLL
      for (int a = 1; a < order; ++a)
        interpolate<false>(values[a], values[order + a], in + a * pitch, states[n]);
      apply_law(law, data + n * data_size, states[n]);
      if (components > 1) keep_apart(in);
    }
    DUALDYN_UNROLL
    for (int a = 0; a < order; ++a) integrate<Count>(table + a, order, states, out + a * pitch);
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
  static void apply_law(const Law& law, const V* data, State& state) {
    const V* weight_slope = data + Law::data_size;
    if constexpr (Rational) {
      DUALDYN_UNROLL
      for (int i = 0; i < components * dim; ++i) {
        state.slope[i / dim][i % dim] -= state.value[i / dim] * weight_slope[i % dim];
      }
    }
    if constexpr (Law::uses_gradient) {
      law.template apply<Real>(data, state.slope);
    } else {
      law.template apply<Real>(data, state.value);
    }
    if constexpr (Rational) {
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

  Law law_;
};

template <class Real, class Law>
std::unique_ptr<RowStage<Real>> make_row_stage(const Law& law, bool rational) {
  if constexpr (Law::uses_gradient) {
    if (rational) return std::make_unique<LawRowStage<Real, Law, true>>(law);
  }
  return std::make_unique<LawRowStage<Real, Law, false>>(law);
}

}  // namespace dualdyn
