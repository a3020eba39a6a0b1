#pragma once

#include <algorithm>
#include <memory>
#include <type_traits>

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

/// Quadrature points of the lean kernel. A cell has three strands of four registers: the
/// derivatives by the three parameters, and the value. The strands are the components of a point,
/// or three points of a scalar field. The values are there only for a NURBS or with masses.
template <class Real>
struct PointCells {
  Simd<Real>* cells;
  const Index* offsets;  ///< of each cell
  Index count;
  const Simd<Real>* data;
  const Simd<Real>* masses;  ///< one per point, or null
  Real gain;                 ///< their factor
};

/// What a nonlinear law finds on a row.
struct RowReadings {
  double energy = 0.0;  ///< twice that stored
  double stiffening = 0.0;
  Index inverted_point = -1;  ///< one with det F <= 0
  Index inverted_lane = 0;
  double dissipated = 0.0;
};

/// How many points of a row a law with history takes in one call of its `apply_together`, if any.
template <class Law, class = void>
inline constexpr int points_together = 0;
template <class Law>
inline constexpr int points_together<Law, std::void_t<decltype(Law::together)>> = Law::together;

/// The innermost stage of the tile kernel, and the only one that depends on the law.
template <class Real>
class RowStage : public PointStage {
 public:
  using PointStage::PointStage;

  /// At each point: contracts along the row, applies the law and adds the transpose to `out`.
  /// Returns false if it has met det F <= 0.
  virtual bool apply(const Row<Real>& row) const = 0;

  /// Measures energy and stiffening. It is a pass of its own because `apply` has no registers to
  /// spare.
  virtual RowReadings inspect(const Row<Real>& row) const = 0;

  /// Does both.
  virtual RowReadings inspect_and_apply(const Row<Real>& row) const = 0;

  /// Applies the law alone, in place. Only a linear law on gradients in 3D and double precision has
  /// it.
  virtual void apply_on_cells(const PointCells<Real>& points) const = 0;
};

/// With `SquaredWeightTests` the test functions are W² R, and the law has been given the W².
template <class Real, class Law, bool Rational, bool SquaredWeightTests = false>
class LawRowStage final : public RowStage<Real> {
 public:
  explicit LawRowStage(const Law& law) : RowStage<Real>(PointStage::Shape::of<Law>()), law_(law) {}

  void prepare(const QuadraturePoint& point, const MaterialField& material,
               double* data) const override {
    law_.prepare(point, material, data);
  }

  bool apply(const Row<Real>& row) const override { return apply_and_sum(row, nullptr); }

  RowReadings inspect_and_apply(const Row<Real>& row) const override {
    if constexpr (takes_batches) {
      Sums sums{};
      return apply_and_sum(row, &sums) ? sums.readings() : inspect(row);
    } else {
      // Inspecting comes first, since applying may advance the history.
      const RowReadings found = inspect(row);
      apply(row);
      return found;
    }
  }

  [[gnu::flatten]] RowReadings inspect([[maybe_unused]] const Row<Real>& row) const override {
    RowReadings found;
    if constexpr (!Law::linear) {
      Sums sums{};
      for (Index q = 0; q < row.points; ++q) {
        const V* data = row.data + data_size * q;
        State state;
        interpolate_point(row.table + 2 * row.order * q, row.order,
                          row.in + (row.first[q] - row.origin) * pitch, state);
        subtract_weight_slope(data, state);
        V volume;
        if constexpr (has_history) {
          const PointMeasures<V> point = law_.measure(data, state.slope, row.increment->step);
          sums.add(point);
          volume = point.volume_ratio;
        } else {
          sums.raise_stiffening(law_.measure(data, state.slope, sums.twice_energy));
          volume = law_.template apply<Real>(data, state.slope);
        }
        for (Index lane = 0; lane < lanes<Real>; ++lane) {
          if (volume[lane] <= 0) found = {0.0, 0.0, q, lane};
        }
      }
      found = sums.readings(found);
    }
    return found;
  }

  void apply_on_cells([[maybe_unused]] const PointCells<Real>& points) const override {
    if constexpr (dim == 3 && Law::linear && Law::uses_gradient && std::is_same_v<Real, double>)
      points.masses != nullptr ? apply_on_cells_with<true>(points)
                               : apply_on_cells_with<false>(points);
  }

 private:
  using V = Simd<Real>;
  static constexpr int dim = Law::dimension;
  static constexpr int components = Law::components;
  static constexpr int fields = !Law::uses_gradient ? 1 : dim == 3 ? 3 : 2;
  static constexpr int pitch = components * fields;
  static constexpr int data_size = Law::data_size + (Rational ? dim : 0);
  static constexpr bool pairs = !Rational || components == 1;  // else the registers spill
  static constexpr bool has_history = variable_count<Law> > 0;
  static constexpr bool takes_batches = points_together<Law> != 0;
  static constexpr int batch = takes_batches ? points_together<Law> : 4;
  static constexpr int prefetch_bytes = 3072;
  static constexpr bool uses_value = Rational || !Law::uses_gradient;

  /// Derivatives are in the order lanes, row, planes.
  struct State {
    V value[components];
    V slope[components][dim];
  };

  /// Prefetches one of the parts of the data of a later point. Asked for at once, the data of a
  /// batch would fill the processor's queue of misses, and it would wait.
  struct Fetch {
    static constexpr int parts = takes_batches ? 3 : 1;
    const V* data;

    [[gnu::always_inline]] void operator()(int point, int part) const {
      constexpr int per_line = std::max(1, 64 / simd_bytes);
      constexpr int lines = (data_size + per_line - 1) / per_line;
      const int begin = lines * part / parts;
      const int end = lines * (part + 1) / parts;
      prefetch(data + point * data_size + prefetch_bytes / simd_bytes + begin * per_line,
               (end - begin) * per_line);
    }
  };

  struct Sums {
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

  /// Only a law that takes batches adds to the `sums`, which may be null.
  bool apply_and_sum(const Row<Real>& row, Sums* sums) const {
    if constexpr (dim == 1) {
      return apply_with<1>(row, sums);
    } else {
      switch (row.order) {
        case 3:
          return apply_with<3>(row, sums);
        case 4:
          return apply_with<4>(row, sums);
        case 5:
          return apply_with<5>(row, sums);
        case 6:
          return apply_with<6>(row, sums);
        default:
          return apply_with<0>(row, sums);
      }
    }
  }

  template <bool WithMass>
  [[gnu::flatten]] void apply_on_cells_with(const PointCells<Real> points) const {
    const Law law = law_;
    const V* data = points.data;
    const V* mass = points.masses;
    for (Index q = 0; q < points.count; ++q) {
      V* cell = points.cells + points.offsets[q];
      DUALDYN_UNROLL
      for (int strand = 0; strand < 3;
           strand += components, cell += 4 * components, data += data_size) {
        prefetch_once(data + prefetch_bytes / simd_bytes, data_size);
        State state;
        DUALDYN_UNROLL
        for (int c = 0; c < components; ++c) {
          if constexpr (Rational) state.value[c] = cell[4 * c + 3];
          DUALDYN_UNROLL
          for (int d = 0; d < dim; ++d) state.slope[c][d] = cell[4 * c + d];
        }
        V unused;
        apply_law(law, data, state, unused);
        DUALDYN_UNROLL
        for (int c = 0; c < components; ++c) {
          DUALDYN_UNROLL
          for (int d = 0; d < dim; ++d) cell[4 * c + d] = state.slope[c][d];
          V& value = cell[4 * c + 3];
          if constexpr (WithMass) value *= points.gain * *mass;
          if constexpr (Rational) value = WithMass ? value + state.value[c] : state.value[c];
        }
        if constexpr (WithMass) ++mass;
      }
    }
  }

  /// Order 0 stands for any. Points of one element go in pairs, which share their loads and stores.
  template <int Order>
  [[gnu::flatten]] bool apply_with(const Row<Real> row, [[maybe_unused]] Sums* sums) const {
    V least_volume = V{} + 1;
    if constexpr (has_history) {
      for (Index q = 0; q < row.points; q += batch)
        apply_on_batch<Order>(row, q, least_volume, sums);
    } else {
      const Law law = law_;
      for (Index q = 0; q < row.points;) {
        if (pairs && Order > 0 && q + 1 < row.points && row.first[q + 1] == row.first[q]) {
          apply_at_points<Order, 2>(law, row, q, least_volume);
          q += 2;
        } else {
          apply_at_points<Order, 1>(law, row, q++, least_volume);
        }
      }
    }
    for (Index lane = 0; lane < lanes<Real> && !Law::linear; ++lane) {
      if (least_volume[lane] <= 0) return false;
    }
    return true;
  }

  template <int Order, int Count>
  static void apply_at_points(const Law& law, const Row<Real>& row, Index q, V& least_volume) {
    const int order = Order > 0 ? Order : row.order;
    const Real* table = row.table + 2 * order * q;
    const V* data = row.data + data_size * q;
    const V* in = row.in + (row.first[q] - row.origin) * pitch;
    V* out = row.out + (row.first[q] - row.origin) * pitch;
    optimiser_barrier(in);
    optimiser_barrier(out);
    prefetch_once(data + prefetch_bytes / simd_bytes, Count * data_size);
    State states[Count];
    DUALDYN_UNROLL
    for (int n = 0; n < Count; ++n) {
      interpolate_point(table + 2 * order * n, order, in, states[n]);
      apply_law(law, data + n * data_size, states[n], least_volume);
      if (components > 1) optimiser_barrier(in);
    }
    DUALDYN_UNROLL
    for (int a = 0; a < order; ++a) integrate<Count>(table + a, order, states, out + a * pitch);
  }

  /// A law with history is too long to share the registers with the contractions.
  template <int Order>
  void apply_on_batch(const Row<Real>& row, Index begin, V& least_volume, Sums* sums) const {
    const int order = Order > 0 ? Order : row.order;
    const auto count = static_cast<int>(std::min<Index>(batch, row.points - begin));
    const Real* table = row.table + 2 * order * begin;
    const Index* first = row.first + begin;
    V* data = row.data + data_size * begin;
    V slopes[batch][components][dim];
    for (int k = 0; k < count; ++k) {
      Fetch{data}(k, 0);
      const V* in = row.in + (first[k] - row.origin) * pitch;
      optimiser_barrier(in);
      State state;
      interpolate_point(table + 2 * order * k, order, in, state);
      subtract_weight_slope(data + k * data_size, state);
      DUALDYN_UNROLL
      for (int i = 0; i < components * dim; ++i)
        slopes[k][i / dim][i % dim] = state.slope[i / dim][i % dim];
    }
    const V volume = apply_with_history(data, count, *row.increment, slopes, sums);
    least_volume = volume < least_volume ? volume : least_volume;
    for (int k = 0; k < count;) {
      V* out = row.out + (first[k] - row.origin) * pitch;
      optimiser_barrier(out);
      const auto integrate_points = [&](auto points) {
        constexpr int size = decltype(points)::value;
        State states[size];
        DUALDYN_UNROLL
        for (int n = 0; n < size; ++n) {
          DUALDYN_UNROLL
          for (int i = 0; i < components * dim; ++i)
            states[n].slope[i / dim][i % dim] = slopes[k + n][i / dim][i % dim];
          test_weight_slope(data + (k + n) * data_size, states[n]);
        }
        DUALDYN_UNROLL
        for (int a = 0; a < order; ++a)
          integrate<size>(table + 2 * order * k + a, order, states, out + a * pitch);
      };
      if (pairs && Order > 0 && k + 1 < count && first[k + 1] == first[k]) {
        integrate_points(std::integral_constant<int, 2>{});
        k += 2;
      } else {
        integrate_points(std::integral_constant<int, 1>{});
        ++k;
      }
    }
  }

  /// All orders share one copy of the law. Returns the least det F.
  [[gnu::noinline, gnu::flatten]] V apply_with_history(V* data, int count,
                                                       const Increment& increment,
                                                       V (&slopes)[batch][components][dim],
                                                       [[maybe_unused]] Sums* sums) const {
    if constexpr (takes_batches) {
      PointMeasures<V> points[batch];
      const V least = law_.apply_together(data, data_size, count, slopes, increment,
                                          sums != nullptr ? points : nullptr, Fetch{data});
      for (int k = 0; k < count && sums != nullptr; ++k) sums->add(points[k]);
      return least;
    } else {
      V least = V{} + 1;
      for (int k = 0; k < count; ++k) {
        const V volume = law_.apply(data + k * data_size, slopes[k], increment);
        least = volume < least ? volume : least;
      }
      return least;
    }
  }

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

  static void apply_law(const Law& law, const V* data, State& state,
                        [[maybe_unused]] V& least_volume) {
    subtract_weight_slope(data, state);
    if constexpr (!Law::linear) {
      const V volume = law.template apply<Real>(data, state.slope);
      least_volume = volume < least_volume ? volume : least_volume;
    } else if constexpr (Law::uses_gradient) {
      law.template apply<Real>(data, state.slope);
    } else {
      law.template apply<Real>(data, state.value);
    }
    test_weight_slope(data, state);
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

  Law law_;
};

template <class Real, class Law>
std::unique_ptr<RowStage<Real>> make_row_stage(const Law& law, const Space& space) {
  if constexpr (Law::uses_gradient && Law::dimension == 1) {
    if (space.squared_weight_tests())
      return std::make_unique<LawRowStage<Real, Law, true, true>>(law);
  }
  if constexpr (Law::uses_gradient) {
    if (space.rational()) return std::make_unique<LawRowStage<Real, Law, true>>(law);
  }
  return std::make_unique<LawRowStage<Real, Law, false>>(law);
}

}  // namespace dualdyn
