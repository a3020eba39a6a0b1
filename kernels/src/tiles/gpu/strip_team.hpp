#pragma once

#include "tiles/gpu/stream_windows.hpp"
#include "tiles/gpu/team_tile.hpp"

namespace dualdyn {

/// The force of one tile in 1D or 2D, by one team, for orders up to `Order`.
///
/// A thread has a column of quadrature points, and streams through y. x is contracted in scratch
/// memory. y is contracted in registers: a thread keeps a window of rows, and a second one of sums
/// for the way back. The thread with number i also loads and stores the control points of column i.
template <class Real, class Law, int Order>
class StripTeam {
  static constexpr int dim = Law::dimension;
  static constexpr int components = Law::components;
  static constexpr int window = dim == 2 ? Order : 1;

  /// The rows of control points in a stride. They lie in stacks, which one instruction loads.
  static constexpr int rows = dim == 2 ? strip_stride / components : 1;
  static constexpr int stacked = smaller(rows, 2);
  static constexpr int stacks = rows / stacked;

  using Windows = StreamWindows<Real, dim, components, Law::uses_gradient, window>;
  static constexpr int fields = Windows::fields;

  using Tile = TileView<Real, Law>;
  using Jet = typename Tile::Jet;
  using Entry = BasisEntry<Real>;
  using Stack = Pack<Real, stacked>;

 public:
  static constexpr int threads = strip_width;

  struct Scratch {
    Entry basis_x[Order][strip_width];
    Entry basis_y[dim == 2 ? strip_depth : 1][window];
    Stack control[components][stacks][strip_width];
    Stack points[components][fields][stacks][strip_width];
  };

  KOKKOS_FORCEINLINE_FUNCTION StripTeam(const TeamArguments<Real>& arguments, const Team& team,
                                        Index tile)
      : team_(team), scratch_(team.scratch<Scratch>()), lanes_(team), tile_(arguments, tile) {}

  KOKKOS_FORCEINLINE_FUNCTION void run(Index task) {
    tile_.choose_unit(team_);
    lanes_.each([&](int number, Lane& lane) { begin(number, lane); });
    const int* ends = anchored(&tile_.arguments.tiles.links(tile_.y.links));
    int row = 0;
    DUALDYN_ROLLED
    do {
      team_.barrier();
      lanes_.each([&](int, Lane& lane) {
        if (roomy) fetch_rows(lane, row + rows);
        advance(lane, ends + row);
      });
      team_.barrier();
      lanes_.each([&](int, Lane& lane) {
        if (!roomy) fetch_rows(lane, row + rows);
        store_sums(lane, row + 1 - window);
        stage_rows(lane);
      });
      row += rows;
    } while (row < tile_.y.strides);
    if constexpr (!Law::linear) tile_.report(team_, lanes_, task);
  }

 private:
  /// Whether the windows leave registers to keep the links and the basis at a point, and to fetch a
  /// stride ahead.
  static constexpr bool roomy = components * window < 14;

  struct Links {
    int first;       ///< the first function of a thread's points
    int from_point;  ///< where the function of its number begins to live
    int to_point;    ///< and ends
  };

  struct Lane {
    static constexpr int y = 0;
    int x;
    Links links;
    int point;                          ///< the next one of its column
    int stored_rows;                    ///< of its column of control points
    const double* in;                   ///< its column of control points, in the first component
    Stack fetched[components][stacks];  ///< control points on their way to the scratch memory
    Windows windows;
    PointReadings readings;
  };

  KOKKOS_FORCEINLINE_FUNCTION Links links_of(int number) const {
    const int* own = &tile_.arguments.tiles.links(tile_.x.links + number);
    return {own[0], own[strip_width], own[2 * strip_width]};
  }
  KOKKOS_FORCEINLINE_FUNCTION Links links_of(const Lane& lane) const {
    return roomy ? lane.links : links_of(lane.x);
  }

  KOKKOS_FORCEINLINE_FUNCTION void begin(int number, Lane& lane) {
    const TeamTiles<Real>& tiles = tile_.arguments.tiles;
    lane = {};
    lane.x = number;
    lane.point = number < tile_.x.points ? 0 : tile_.y.points;
    lane.stored_rows = number < tile_.x.functions ? tile_.y.functions : 0;
    lane.links = links_of(number);
    lane.in = anchored(&tile_.arguments.in(tile_.own.corner + tile_.place_in_plane(number, 0)));
    fetch_rows(lane, 0);
    for (int a = 0; a < Order; ++a)
      scratch_.basis_x[a][number] = tiles.tables(tile_.x.table + a * strip_width + number);
    DUALDYN_ROLLED
    for (int i = number; i < tile_.y.points * window; i += threads)
      scratch_.basis_y[i / window][i % window] = tiles.tables(tile_.y.table + i);
    stage_rows(lane);
  }

  KOKKOS_FORCEINLINE_FUNCTION void fetch_rows(Lane& lane, int first_row) const {
    const TeamArguments<Real>& given = tile_.arguments;
    double numbers[rows][components];
    DUALDYN_GPU_UNROLL
    for (int c = 0; c < components; ++c) {
      const double* in = lane.in + c * tile_.field_points();
      DUALDYN_GPU_UNROLL
      for (int k = 0; k < rows; ++k) numbers[k][c] = in[tile_.row_begin(first_row + k)];
    }
    if (tile_.patch.rational) {
      const double* weights = anchored(given.weights.data() + (lane.in - given.in.data()));
      DUALDYN_GPU_UNROLL
      for (int k = 0; k < rows * components; ++k)
        numbers[k / components][k % components] *=
            weights[tile_.row_begin(first_row + k / components)];
    }
    DUALDYN_GPU_UNROLL
    for (int k = 0; k < rows * components; ++k)
      lane.fetched[k / rows][k % rows / stacked].at[k % stacked] =
          tile_.to_units(numbers[k % rows][k / rows]);
  }

  KOKKOS_FORCEINLINE_FUNCTION void stage_rows(const Lane& lane) const {
    DUALDYN_GPU_UNROLL
    for (int k = 0; k < components * stacks; ++k)
      scratch_.control[k / stacks][k % stacks][lane.x] = lane.fetched[k / stacks][k % stacks];
  }

  /// Takes in the rows that are staged, one by one, and visits the points that each completes.
  KOKKOS_FORCEINLINE_FUNCTION void advance(Lane& lane, const int* ends) const {
    DUALDYN_GPU_UNROLL
    for (int stack = 0; stack < stacks; ++stack) {
      Stack arriving[components][fields] = {};
      interpolate_x(lane, stack, arriving);
      DUALDYN_GPU_UNROLL
      for (int k = 0; k < stacked; ++k) {
        DUALDYN_GPU_UNROLL
        for (int n = 0; n < components * fields; ++n)
          lane.windows.shift_in(n / fields, n % fields,
                                Pack<Real, 1>{arriving[n / fields][n % fields].at[k]});
        const int end = ends[stack * stacked + k];
        tile_.choose_loop([&](bool valued) { visit_points(lane, end, valued); });
        DUALDYN_GPU_UNROLL
        for (int n = 0; n < components * fields; ++n)
          scratch_.points[n / fields][n % fields][stack][lane.x].at[k] =
              lane.windows.sums[n / fields][n % fields][0];
      }
    }
  }

  KOKKOS_FORCEINLINE_FUNCTION void visit_points(Lane& lane, int end, bool valued) const {
    DUALDYN_ROLLED
    for (; lane.point < end; ++lane.point) {
      tile_.apply_law(
          lane.readings, lane.point, lane.x, valued,
          [&](int c) { return lane.windows.interpolate(scratch_.basis_y[lane.point], c, valued); },
          [&](int c, const Jet& jet) {
            if (!roomy && c == 0) forget_loads();
            lane.windows.integrate(scratch_.basis_y[lane.point], c, valued, jet);
          });
    }
  }

  KOKKOS_FORCEINLINE_FUNCTION void interpolate_x(const Lane& lane, int stack,
                                                 Stack (&sums)[components][fields]) const {
    const int first = links_of(lane).first;
    DUALDYN_GPU_UNROLL
    for (int a = 0; a < Order; ++a) {
      const Entry basis = scratch_.basis_x[(first + a) % Order][lane.x];
      DUALDYN_GPU_UNROLL
      for (int n = 0; n < components * fields; ++n)
        sums[n / fields][n % fields].add(basis.at[n % fields],
                                         scratch_.control[n / fields][stack][first + a]);
    }
  }

  /// Takes the rows of sums that left the window to the control points of the lane's column.
  KOKKOS_FORCEINLINE_FUNCTION void store_sums(const Lane& lane, int first_row) const {
    Stack sums[components][stacks] = {};
    const Links links = links_of(lane);
    const Entry* table = scratch_.basis_x[lane.x % Order];
    DUALDYN_ROLLED
    for (int point = links.from_point; point < links.to_point; ++point) {
      const Entry basis = table[point];
      DUALDYN_GPU_UNROLL
      for (int k = 0; k < components * stacks; ++k) {
        DUALDYN_GPU_UNROLL
        for (int field = 0; field < fields; ++field)
          sums[k / stacks][k % stacks].add(basis.at[field],
                                           scratch_.points[k / stacks][field][k % stacks][point]);
      }
    }
    double* const out = anchored(&tile_.arguments.tile_sums(tile_.own.sums));
    DUALDYN_GPU_UNROLL
    for (int k = 0; k < rows * components; ++k) {
      const int c = k / rows;
      const int row = first_row + k % rows;
      if (static_cast<unsigned>(row) < static_cast<unsigned>(lane.stored_rows))
        out[(c * tile_.y.functions + row) * tile_.x.functions + lane.x] =
            tile_.from_units(sums[c][k % rows / stacked].at[k % stacked]);
    }
  }

  const Team& team_;
  Scratch& scratch_;
  Lanes<Lane, threads> lanes_;
  Tile tile_;
};

}  // namespace dualdyn
