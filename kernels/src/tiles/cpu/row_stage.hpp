#pragma once

#include <memory>
#include <type_traits>

#include "tiles/cpu/history_batch.hpp"
#include "tiles/cpu/row_contractions.hpp"

namespace dualdyn {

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
    if constexpr (Batch::in_one_call) {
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
        Contractions::interpolate_point(row.table + 2 * row.order * q, row.order,
                                        row.in + (row.first[q] - row.origin) * pitch, state);
        Contractions::subtract_weight_slope(data, state);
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
  using Contractions = RowContractions<Real, Law, Rational, SquaredWeightTests>;
  using State = typename Contractions::State;
  using Batch = HistoryBatch<Real, Law, Contractions>;
  using Sums = RowSums<Real>;
  static constexpr int dim = Law::dimension;
  static constexpr int components = Law::components;
  static constexpr int pitch = Contractions::pitch;
  static constexpr int data_size = Contractions::data_size;
  static constexpr bool has_history = variable_count<Law> > 0;

  /// Only a law that takes a batch in one call adds to the `sums`, which may be null.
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
        prefetch_once(data + row_prefetch_bytes / simd_bytes, data_size);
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
      for (Index q = 0; q < row.points; q += Batch::most_points)
        Batch::template apply<Order>(law_, row, q, least_volume, sums);
    } else {
      const Law law = law_;
      for (Index q = 0; q < row.points;) {
        if (Contractions::pairs && Order > 0 && q + 1 < row.points &&
            row.first[q + 1] == row.first[q]) {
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
    prefetch_once(data + row_prefetch_bytes / simd_bytes, Count * data_size);
    State states[Count];
    DUALDYN_UNROLL
    for (int n = 0; n < Count; ++n) {
      Contractions::interpolate_point(table + 2 * order * n, order, in, states[n]);
      apply_law(law, data + n * data_size, states[n], least_volume);
      if (components > 1) optimiser_barrier(in);
    }
    DUALDYN_UNROLL
    for (int a = 0; a < order; ++a)
      Contractions::template integrate<Count>(table + a, order, states, out + a * pitch);
  }

  static void apply_law(const Law& law, const V* data, State& state,
                        [[maybe_unused]] V& least_volume) {
    Contractions::subtract_weight_slope(data, state);
    if constexpr (!Law::linear) {
      const V volume = law.template apply<Real>(data, state.slope);
      least_volume = volume < least_volume ? volume : least_volume;
    } else if constexpr (Law::uses_gradient) {
      law.template apply<Real>(data, state.slope);
    } else {
      law.template apply<Real>(data, state.value);
    }
    Contractions::test_weight_slope(data, state);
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
