#pragma once

#include "tiles/gpu/team_tile.hpp"
#include "tiles/gpu/tile_contractions.hpp"

namespace dualdyn {

/// The force of one tile of a solid, by one team, for orders up to `Order`.
///
/// It streams through z in strides. Each takes planes of control points to the columns of
/// quadrature points, applies the law at the points that these planes complete, and takes the
/// planes of sums that are finished back to the control points.
template <class Real, class Law, int Order>
class SolidTeam {
 public:
  using Stages = TileContractions<Real, Law::components, Law::uses_gradient, Order>;
  using Scratch = typename Stages::Scratch;
  static constexpr int threads = Stages::threads;

  KOKKOS_FORCEINLINE_FUNCTION SolidTeam(const TeamArguments<Real>& arguments, const Team& team,
                                        Index tile)
      : team_(team),
        scratch_(team.scratch<Scratch>()),
        lanes_(team),
        tile_(arguments, tile),
        table_z_(anchored(&arguments.tiles.tables(tile_.z.table))) {}

  KOKKOS_FORCEINLINE_FUNCTION void run(Index task) {
    tile_.choose_unit(team_);
    lanes_.each([&](int number, Lane& lane) { begin(number, lane); });
    const int* links = anchored(&tile_.arguments.tiles.links(tile_.z.links));
    int first = 0;
    int stride = 0;
    DUALDYN_ROLLED
    do {
      const int end = links[stride];
      team_.barrier();
      advance(first, end - first);
      first = end;
      lanes_.each([&](int, Lane& lane) { Stages::release_planes(scratch_, lane); });
      team_.barrier();
      const bool finishes = window_begin(stride) + planes > 0;
      lanes_.each([&](int, Lane& lane) {
        if (fetches_early) fetch_planes(lane, stride + 1);
        if (finishes) Stages::integrate_y(scratch_, lane, tile_.y.functions);
      });
      team_.barrier();
      lanes_.each([&](int, Lane& lane) {
        if (finishes) store_sums(lane, window_begin(stride));
        if (!fetches_early) fetch_planes(lane, stride + 1);
        stage_planes(lane);
      });
    } while (++stride < tile_.z.strides);
    if constexpr (!Law::linear) tile_.report(team_, lanes_, task);
  }

 private:
  static constexpr int components = Law::components;
  static constexpr int planes = Stages::planes;
  static constexpr int groups = Stages::groups;
  static constexpr int own = Stages::own;
  static constexpr int blocks = Stages::blocks;

  /// Then the arithmetic of a stage hides the wait for memory. It takes registers.
  static constexpr bool fetches_early = blocks * own <= 3 && Order < 9;

  using Tile = TileView<Real, Law>;
  using Jet = typename Stages::Jet;
  using Stack = typename Stages::Stack;

  struct Lane : Stages::Column {
    const double* in;  ///< the tile's corner, in its first component

    Stack fetched[blocks * blocks][own];  ///< control points on their way to the scratch memory
    PointReadings readings;
  };

  KOKKOS_FORCEINLINE_FUNCTION static int window_begin(int stride) {
    return TileSizes{Order}.window_begin(stride);
  }
  KOKKOS_FORCEINLINE_FUNCTION void begin(int number, Lane& lane) {
    lane = {};
    lane.x = number % tile_side;
    lane.y = number / tile_side % tile_side;
    lane.group = groups > 1 ? number / Stages::columns : 0;
    lane.first_x = tile_.arguments.tiles.links(tile_.x.links + lane.x);
    lane.first_y = tile_.arguments.tiles.links(tile_.y.links + lane.y);
    lane.in =
        anchored(&tile_.arguments.in(tile_.own.corner + lane.component(0) * tile_.field_points()));
    fetch_planes(lane, 0);
    constexpr int length = Stages::functions;
    for (int i = number; i < tile_side * length; i += threads) {
      scratch_.basis[0][i / length][i % length] = tile_.arguments.tiles.tables(tile_.x.table + i);
      scratch_.basis[1][i / length][i % length] = tile_.arguments.tiles.tables(tile_.y.table + i);
    }
    stage_planes(lane);
  }

  KOKKOS_FORCEINLINE_FUNCTION void fetch_planes(Lane& lane, int stride) const {
    double numbers[blocks * blocks][own][planes];
    const auto visit = [&](const double* field, int c, const auto& action) {
      DUALDYN_GPU_UNROLL
      for (int z = 0; z < planes; ++z) {
        const int first = tile_.plane_begin(stride * planes + z);
        DUALDYN_GPU_UNROLL
        for (int b = 0; b < blocks * blocks; ++b)
          action(numbers[b][c][z],
                 field[first + tile_.place_in_plane(lane.x + b % blocks * tile_side,
                                                    lane.y + b / blocks * tile_side)]);
      }
    };
    DUALDYN_GPU_UNROLL
    for (int c = 0; c < own; ++c)
      visit(lane.in + c * tile_.field_points(), c,
            [](double& number, double entry) { number = entry; });
    if (tile_.patch.rational) {
      DUALDYN_GPU_UNROLL
      for (int c = 0; c < own; ++c)
        visit(anchored(tile_.arguments.weights.data() + tile_.own.corner), c,
              [](double& number, double weight) { number *= weight; });
    }
    DUALDYN_GPU_UNROLL
    for (int k = 0; k < blocks * blocks * own * planes; ++k) {
      const double number = numbers[k / planes / own][k / planes % own][k % planes];
      lane.fetched[k / planes / own][k / planes % own].at[k % planes] = tile_.to_units(number);
    }
  }

  KOKKOS_FORCEINLINE_FUNCTION void stage_planes(const Lane& lane) const {
    DUALDYN_GPU_UNROLL
    for (int k = 0; k < blocks * blocks * own; ++k) {
      const int x = lane.x + k / own % blocks * tile_side;
      const int y = lane.y + k / own / blocks * tile_side;
      if (blocks == 1 || larger(x, y) < Stages::functions)
        scratch_.first.control[lane.component(k % own)][y][x] = lane.fetched[k / own][k % own];
    }
  }

  /// Takes in the planes that are staged, and visits the `count` planes of points that they
  /// complete.
  KOKKOS_FORCEINLINE_FUNCTION void advance(int first, int count) {
    lanes_.each([&](int number, const Lane& lane) {
      constexpr int window = Stages::window;
      constexpr int most = TileSizes{Order}.stride_points() * window;
      DUALDYN_GPU_UNROLL
      for (int turn = 0; turn < most; turn += threads) {
        const int i = turn + number;
        if (i < count * window)
          reinterpret_cast<BasisEntry<Real>*>(&scratch_.basis_z)[i] = table_z_[first * window + i];
      }
      Stages::interpolate_x(scratch_, lane, tile_.y.functions);
    });
    team_.barrier();
    lanes_.each([&](int, Lane& lane) { Stages::interpolate_y(scratch_, lane); });
    if constexpr (groups > 1) {
      team_.barrier();
      DUALDYN_ROLLED
      for (int point = 0; point < count; point += groups)
        visit_in_groups(first, point, count - point);
      team_.barrier();
    } else {
      lanes_.each([&](int, Lane& lane) {
        if (is_inside(lane))
          tile_.choose_loop([&](bool valued) { visit_alone(lane, first, count, valued); });
      });
    }
  }

  KOKKOS_FORCEINLINE_FUNCTION void visit_alone(Lane& lane, int first, int count,
                                               bool valued) const {
    DUALDYN_ROLLED
    for (int point = 0; point < count; ++point) {
      tile_.apply_law(
          lane.readings, first + point, place_of(lane), valued,
          [&](int c) { return lane.windows.interpolate(scratch_.basis_z[point], c, valued); },
          [&](int c, const Jet& jet) {
            lane.windows.integrate(scratch_.basis_z[point], c, valued, jet);
          });
    }
  }

  /// Each group finds its component on as many planes of points as there are groups. It then
  /// applies the law to all components on one of them.
  KOKKOS_FORCEINLINE_FUNCTION void visit_in_groups(int first, int point, int left) {
    lanes_.each([&](int, const Lane& lane) {
      DUALDYN_GPU_UNROLL
      for (int k = 0; k < groups; ++k) {
        if (k == 0 || k < left)
          put(lane, lane.group, k,
              lane.windows.interpolate(scratch_.basis_z[point + k], 0, tile_.with_values()));
      }
    });
    team_.barrier();
    lanes_.each([&](int, Lane& lane) {
      if (lane.group >= left || !is_inside(lane)) return;
      tile_.apply_law(
          lane.readings, first + point + lane.group, place_of(lane), tile_.with_values(),
          [&](int c) { return take(lane, c, lane.group); },
          [&](int c, const Jet& jet) { put(lane, c, lane.group, jet); });
    });
    team_.barrier();
    lanes_.each([&](int, Lane& lane) {
      DUALDYN_GPU_UNROLL
      for (int k = 0; k < groups; ++k) {
        if (k == 0 || k < left)
          lane.windows.integrate(scratch_.basis_z[point + k], 0, tile_.with_values(),
                                 take(lane, lane.group, k));
      }
    });
  }

  KOKKOS_FORCEINLINE_FUNCTION int place_of(const Lane& lane) const {
    return lane.y * tile_.x.points + lane.x;
  }

  /// The other columns have zeros in their tables, and so everywhere.
  KOKKOS_FORCEINLINE_FUNCTION bool is_inside(const Lane& lane) const {
    return lane.x < tile_.x.points && lane.y < tile_.y.points;
  }

  KOKKOS_FORCEINLINE_FUNCTION void put(const Lane& lane, int c, int plane, const Jet& jet) const {
    DUALDYN_GPU_UNROLL
    for (int d = 0; d < 3; ++d) scratch_.first.slopes[c][plane][d][lane.place()] = jet.slope[d];
    if (tile_.with_values()) scratch_.second.values[c][plane][lane.place()] = jet.value;
  }

  KOKKOS_FORCEINLINE_FUNCTION Jet take(const Lane& lane, int c, int plane) const {
    Jet jet{tile_.with_values() ? scratch_.second.values[c][plane][lane.place()] : 0, {}};
    DUALDYN_GPU_UNROLL
    for (int d = 0; d < 3; ++d) jet.slope[d] = scratch_.first.slopes[c][plane][d][lane.place()];
    return jet;
  }

  KOKKOS_FORCEINLINE_FUNCTION void store_sums(const Lane& lane, int first_plane) const {
    const int size = tile_.x.functions * tile_.y.functions;
    double* const sums = anchored(&tile_.arguments.tile_sums(tile_.own.sums));
    const int own_place = lane.component(0) * size + lane.y * tile_.x.functions + lane.x;
    const auto store = [&](int c, int shift_x, int shift_y, const Stack& stack) {
      DUALDYN_GPU_UNROLL
      for (int z = 0; z < planes; ++z) {
        const int plane = first_plane + z;
        if (static_cast<unsigned>(plane) >= static_cast<unsigned>(tile_.z.functions)) continue;
        (sums + (own_place + (plane * components + c) * size +
                 shift_y * tile_.x.functions))[shift_x] = tile_.from_units(stack.at[z]);
      }
    };
    Stages::integrate_x(scratch_, lane, tile_.x.functions, tile_.y.functions, store);
  }

  const Team& team_;
  Scratch& scratch_;
  Lanes<Lane, threads> lanes_;
  Tile tile_;
  const BasisEntry<Real>* const table_z_;
};

}  // namespace dualdyn
