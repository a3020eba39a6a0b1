#pragma once

#include <cmath>
#include <type_traits>

#include "runtime/team.hpp"
#include "tiles/gpu/team_tiling.hpp"

namespace dualdyn {

/// What a launch of the team kernel works on.
template <class Real>
struct TeamArguments {
  TeamTiles<Real> tiles;
  Index first_tile = 0;
  Span<const double> laws;  ///< the bytes of each patch's law
  Span<const Real> point_data;
  Span<const double> weights;  ///< per control point of a field
  Span<const double> in;
  Span<double> tile_sums;
  int scratch_size = 0;  ///< in Reals
  /// Per tile of the launch, for nonlinear laws. Each may be null.
  double* energies = nullptr;
  double* inversions = nullptr;
  double* stiffenings = nullptr;
};

/// Sum factorisation on one tile by one team.
///
/// It streams through the tile's planes of quadrature points. For each it contracts z, y and x in
/// turn, with the results in scratch memory, applies the law with one thread per point, and goes
/// back the same way into a ring of the planes of control points that live there. The degree is a
/// run-time number: no loop over it holds an array, so one kernel serves all degrees.
template <class Real, class Law>
class TileTeam {
 public:
  KOKKOS_FORCEINLINE_FUNCTION TileTeam(const TeamArguments<Real>& arguments, const Team& team,
                                       Index tile)
      : arguments_(arguments),
        team_(team),
        tile_(arguments.tiles.tiles(tile)),
        patch_(arguments.tiles.patches(tile_.patch)),
        x_(arguments.tiles, tile_.segments[0]),
        y_(arguments.tiles, tile_.segments[1]),
        z_(arguments.tiles, tile_.segments[2]),
        plane_size_(x_.functions * y_.functions),
        rows_size_(x_.functions * y_.points),
        points_size_(x_.points * y_.points) {
    const TeamScratch sizes{dim, components, gradient, patch_.weight_data > 0};
    const int shared = sizes.shared(plane_size_, points_size_);
    const int rows = sizes.rows(rows_size_);
    Real* scratch = team.scratch<Real>(arguments.scratch_size);
    plane_ = Span<Real>(scratch, shared);
    rows_ = Span<Real>(scratch + shared, rows);
    ring_ = Span<Real>(scratch + shared + rows, sizes.ring(plane_size_, z_.order));
  }

  KOKKOS_FORCEINLINE_FUNCTION void run(Index task) {
    if constexpr (std::is_same_v<Real, float>) choose_unit();
    team_.for_each(plane_size_, [&](int i) {
      DUALDYN_ROLLED
      for (int slot = 0; slot < components * z_.order; ++slot) ring_(slot * plane_size_ + i) = 0;
    });
    DUALDYN_ROLLED
    for (int q = 0; q < z_.points; ++q) {
      interpolate_plane(q);
      team_.barrier();
      interpolate_rows();
      team_.barrier();
      visit_points(q);
      team_.barrier();
      integrate_points();
      team_.barrier();
      integrate_rows(q);  // each thread keeps to its own part of the ring
    }
    if constexpr (!Law::linear) report(task);
  }

 private:
  static constexpr int dim = Law::dimension;
  static constexpr int components = Law::components;
  static constexpr bool gradient = Law::uses_gradient;
  static constexpr bool has_dy = gradient && dim > 1;
  static constexpr bool has_dz = gradient && dim > 2;

  /// Scratch holds field after field: the value, then the derivatives by z and y as far as they are
  /// found; and at the points, the derivatives by x, y and z and then the value.
  static constexpr int dz_field = 1;
  static constexpr int dy_field = dim - 1;
  static constexpr int point_value_field = gradient ? dim : 0;

  struct State {
    Real value[components] = {};
    Real slope[components][dim] = {};
  };

  KOKKOS_FORCEINLINE_FUNCTION static int at(int field, int c, int size, int i) {
    return (field * components + c) * size + i;
  }

  /// Floats have a narrow range, so they hold the tile in units of a power of two.
  KOKKOS_FORCEINLINE_FUNCTION void choose_unit() {
    double most = 0.0;
    team_.for_each(plane_size_, [&](int i) {
      DUALDYN_ROLLED
      for (int k = 0; k < z_.functions * components; ++k) {
        const Index point = control_point(i, k / components);
        most = fmax(most, fabs(arguments_.in(k % components * field_points() + point)));
      }
    });
    most = team_.largest(most);
    if (most > 1e-300 && most < 1e300) unit_ = ldexp(1.0, ilogb(most));
  }

  KOKKOS_FORCEINLINE_FUNCTION Index field_points() const { return arguments_.tiles.field_points; }

  KOKKOS_FORCEINLINE_FUNCTION Index control_point(int in_plane, int plane) const {
    const RowSplit split(x_.functions);
    return tile_.corner + split.place(in_plane) + split.row(in_plane) * patch_.size[0] +
           plane * patch_.size[0] * patch_.size[1];
  }

  KOKKOS_FORCEINLINE_FUNCTION void interpolate_plane(int q) const {
    const double scale = 1 / unit_;
    const bool rational = patch_.rational;
    team_.for_each(plane_size_, [&](int i) {
      Real value[components] = {};
      [[maybe_unused]] Real dz[components] = {};
      Index point = control_point(i, z_.first(q));
      DUALDYN_ROLLED
      for (int a = 0; a < z_.order; ++a, point += patch_.size[0] * patch_.size[1]) {
        const double weight = rational ? scale * arguments_.weights(point) : scale;
        DUALDYN_UNROLL
        for (int c = 0; c < components; ++c) {
          const auto entry = static_cast<Real>(weight * arguments_.in(c * field_points() + point));
          value[c] += z_.value(q, a) * entry;
          if constexpr (has_dz) dz[c] += z_.slope(q, a) * entry;
        }
      }
      DUALDYN_UNROLL
      for (int c = 0; c < components; ++c) {
        plane_(at(0, c, plane_size_, i)) = value[c];
        if constexpr (has_dz) plane_(at(dz_field, c, plane_size_, i)) = dz[c];
      }
    });
  }

  KOKKOS_FORCEINLINE_FUNCTION void interpolate_rows() const {
    const RowSplit split(x_.functions);
    team_.for_each(rows_size_, [&](int i) {
      const int q = split.row(i);
      Real sums[3][components] = {};
      int source = y_.first(q) * x_.functions + split.place(i);
      DUALDYN_ROLLED
      for (int a = 0; a < y_.order; ++a, source += x_.functions) {
        DUALDYN_UNROLL
        for (int c = 0; c < components; ++c) {
          const Real value = plane_(at(0, c, plane_size_, source));
          sums[0][c] += y_.value(q, a) * value;
          if constexpr (has_dy) sums[dy_field][c] += y_.slope(q, a) * value;
          if constexpr (has_dz)
            sums[dz_field][c] += y_.value(q, a) * plane_(at(dz_field, c, plane_size_, source));
        }
      }
      store_rows(sums, i);
    });
  }

  KOKKOS_FORCEINLINE_FUNCTION void store_rows(const Real (&sums)[3][components], int i) const {
    DUALDYN_UNROLL
    for (int k = 0; k < (gradient ? dim : 1) * components; ++k)
      rows_(k * rows_size_ + i) = sums[k / components][k % components];
  }

  KOKKOS_FORCEINLINE_FUNCTION State interpolate_point(int i) const {
    const RowSplit split(x_.points);
    const int q = split.place(i);
    State state;
    int source = split.row(i) * x_.functions + x_.first(q);
    DUALDYN_ROLLED
    for (int a = 0; a < x_.order; ++a, ++source) {
      const Real value = x_.value(q, a);
      DUALDYN_UNROLL
      for (int c = 0; c < components; ++c) {
        const Real entry = rows_(at(0, c, rows_size_, source));
        state.value[c] += value * entry;
        if constexpr (gradient) state.slope[c][0] += x_.slope(q, a) * entry;
        if constexpr (has_dy)
          state.slope[c][1] += value * rows_(at(dy_field, c, rows_size_, source));
        if constexpr (has_dz)
          state.slope[c][2] += value * rows_(at(dz_field, c, rows_size_, source));
      }
    }
    return state;
  }

  /// The points of a plane lie side by side in each number of the point data.
  KOKKOS_FORCEINLINE_FUNCTION void visit_points(int q) {
    const bool rational = patch_.weight_data > 0;
    const Index first =
        tile_.data + Index{q} * (Law::data_size + patch_.weight_data) * points_size_;
    const Law& law = *reinterpret_cast<const Law*>(&arguments_.laws(patch_.law));
    team_.for_each(points_size_, [&](int i) {
      Real data[Law::data_size + dim] = {};
      DUALDYN_UNROLL
      for (int n = 0; n < Law::data_size + dim; ++n) {
        if (n < Law::data_size || rational)
          data[n] = arguments_.point_data(first + n * points_size_ + i);
      }
      State state = interpolate_point(i);
      if constexpr (gradient) {
        apply_on_gradient(law, data, state, i, q);
      } else {
        law.template apply<Real>(data, state.value);
      }
      DUALDYN_UNROLL
      for (int c = 0; c < components; ++c) {
        if (!gradient || rational)
          plane_(at(point_value_field, c, points_size_, i)) = state.value[c];
        DUALDYN_UNROLL
        for (int d = 0; d < point_value_field; ++d)
          plane_(at(d, c, points_size_, i)) = state.slope[c][d];
      }
    });
  }

  /// A NURBS field is U / W, whose derivative is (U' - U W' / W) / W. The law holds the last 1 / W.
  KOKKOS_FORCEINLINE_FUNCTION void apply_on_gradient(const Law& law, const Real* data, State& state,
                                                     [[maybe_unused]] int i,
                                                     [[maybe_unused]] int q) {
    const Real* weight_slope = data + Law::data_size;
    DUALDYN_UNROLL
    for (int k = 0; k < components * dim; ++k)
      state.slope[k / dim][k % dim] -= state.value[k / dim] * weight_slope[k % dim];
    if constexpr (Law::linear) {
      law.template apply<Real>(data, state.slope);
    } else {
      if (arguments_.energies != nullptr || arguments_.stiffenings != nullptr)
        stiffening_ = fmax(stiffening_, law.measure(data, state.slope, energy_));
      if (law.template apply<Real>(data, state.slope) <= 0) inverted_ = q * points_size_ + i;
    }
    const Real sign = patch_.squared_weight_tests ? 1 : -1;
    DUALDYN_UNROLL
    for (int c = 0; c < components; ++c) {
      state.value[c] = 0;
      DUALDYN_UNROLL
      for (int d = 0; d < dim; ++d) state.value[c] += sign * weight_slope[d] * state.slope[c][d];
    }
  }

  KOKKOS_FORCEINLINE_FUNCTION void integrate_points() const {
    const RowSplit split(x_.functions);
    const bool with_value = !gradient || patch_.weight_data > 0;
    team_.for_each(rows_size_, [&](int i) {
      const int function = split.place(i);
      Real sums[3][components] = {};
      DUALDYN_ROLLED
      for (int q = x_.first_point(function); q < x_.end_point(function); ++q) {
        const int a = function - x_.first(q);
        const int source = split.row(i) * x_.points + q;
        const Real value = x_.value(q, a);
        DUALDYN_UNROLL
        for (int c = 0; c < components; ++c) {
          if (with_value)
            sums[0][c] += value * plane_(at(point_value_field, c, points_size_, source));
          if constexpr (gradient)
            sums[0][c] += x_.slope(q, a) * plane_(at(0, c, points_size_, source));
          if constexpr (has_dy) sums[dy_field][c] += value * plane_(at(1, c, points_size_, source));
          if constexpr (has_dz) sums[dz_field][c] += value * plane_(at(2, c, points_size_, source));
        }
      }
      store_rows(sums, i);
    });
  }

  KOKKOS_FORCEINLINE_FUNCTION void integrate_rows(int plane_point) const {
    const RowSplit split(x_.functions);
    const int lowest = z_.first(plane_point);
    const int next = plane_point + 1 < z_.points ? z_.first(plane_point + 1) : z_.functions;
    team_.for_each(plane_size_, [&](int i) {
      const int function = split.row(i);
      Real value[components] = {};
      [[maybe_unused]] Real dz[components] = {};
      DUALDYN_ROLLED
      for (int q = y_.first_point(function); q < y_.end_point(function); ++q) {
        const int a = function - y_.first(q);
        const int source = q * x_.functions + split.place(i);
        DUALDYN_UNROLL
        for (int c = 0; c < components; ++c) {
          value[c] += y_.value(q, a) * rows_(at(0, c, rows_size_, source));
          if constexpr (has_dy)
            value[c] += y_.slope(q, a) * rows_(at(dy_field, c, rows_size_, source));
          if constexpr (has_dz)
            dz[c] += y_.value(q, a) * rows_(at(dz_field, c, rows_size_, source));
        }
      }
      // A plane that the next point no longer reaches leaves the ring.
      int slot = lowest % z_.order;
      DUALDYN_ROLLED
      for (int a = 0; a < z_.order; ++a, slot = slot + 1 < z_.order ? slot + 1 : 0) {
        const bool leaves = lowest + a < next;
        DUALDYN_UNROLL
        for (int c = 0; c < components; ++c) {
          Real sum = ring_(at(slot, c, plane_size_, i)) + z_.value(plane_point, a) * value[c];
          if constexpr (has_dz) sum += z_.slope(plane_point, a) * dz[c];
          if (leaves)
            arguments_.tile_sums(tile_.sums + at(lowest + a, c, plane_size_, i)) = unit_ * sum;
          ring_(at(slot, c, plane_size_, i)) = leaves ? 0 : sum;
        }
      }
    });
  }

  KOKKOS_FORCEINLINE_FUNCTION void report(Index task) const {
    const auto deliver = [&](double* terms, double term) {
      if (team_.leads()) terms[task] = term;
    };
    if (arguments_.energies != nullptr) deliver(arguments_.energies, team_.sum(energy_));
    if (arguments_.stiffenings != nullptr)
      deliver(arguments_.stiffenings, team_.largest(stiffening_));
    if (arguments_.inversions == nullptr) return;
    Index number = 0;
    if (inverted_ >= 0) {
      const Index row = inverted_ / x_.points;
      number = 1 + tile_.first_number + inverted_ % x_.points +
               patch_.grid[0] * (row % y_.points + patch_.grid[1] * (row / y_.points));
    }
    deliver(arguments_.inversions, team_.largest(static_cast<double>(number)));
  }

  const TeamArguments<Real>& arguments_;
  const Team& team_;
  const TeamTile& tile_;
  const TeamPatch& patch_;
  SegmentBasis<Real> x_;
  SegmentBasis<Real> y_;
  SegmentBasis<Real> z_;
  int plane_size_;    // control points in x and y
  int rows_size_;     // control points in x, quadrature points in y
  int points_size_;   // quadrature points in both
  Span<Real> plane_;  // later, the plane's quadrature points
  Span<Real> rows_;
  Span<Real> ring_;
  double unit_ = 1.0;
  // Of this thread's points.
  double energy_ = 0.0;
  double stiffening_ = 0.0;
  int inverted_ = -1;
};

template <class Real, class Law>
struct TeamKernel {
  TeamArguments<Real> arguments;

  KOKKOS_FUNCTION void operator()(const Team& team, Index task) const {
    TileTeam<Real, Law>(arguments, team, arguments.first_tile + task).run(task);
  }
};

}  // namespace dualdyn
