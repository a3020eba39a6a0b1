#pragma once

#include "tiles/gpu/stream_windows.hpp"
#include "tiles/gpu/team_tile.hpp"

namespace dualdyn {

/// The sum factorisation of a solid's tile, which knows nothing of the law. Each function is one
/// thread's part of a stage.
///
/// A thread has a column of quadrature points, and its `Own` components of the solution. x and y
/// are contracted in scratch memory, for the planes of a stride at once. z is contracted in
/// registers: a thread keeps a window of planes, and a second one of sums for the way back.
template <class Real, int Components, bool Gradient, int Order>
struct TileContractions {
  static constexpr int functions = TileSizes{Order}.functions();
  static constexpr int planes = TileSizes::planes;
  static constexpr int window = TileSizes{Order}.window();
  static constexpr int columns = tile_side * tile_side;
  static constexpr int blocks = (functions + tile_side - 1) / tile_side;

  /// The windows of three gradients would not fit into the registers of one thread.
  static constexpr int groups = Gradient ? Components : 1;  // NOLINT(bugprone-branch-clone)
  static constexpr int own = Components / groups;
  static constexpr int threads = groups * columns;

  using Windows = StreamWindows<Real, 3, own, Gradient, window>;

  /// The value, and the derivatives that are found in x, and in x and y.
  static constexpr int row_fields = Gradient ? 2 : 1;
  static constexpr int fields = Windows::fields;

  using Jet = PointJet<Real, 3>;
  using Entry = BasisEntry<Real>;
  using Stack = Pack<Real, planes>;  ///< one number from each plane of a stride

  struct Scratch {
    Entry basis[2][tile_side][functions];
    Entry basis_z[TileSizes{Order}.stride_points()][window];
    union {
      Stack control[Components][functions][functions];
      Stack points[Components][fields][columns];
      /// Between the groups: by component, plane of points and direction.
      Real slopes[Components][groups][3][columns];
    } first;
    union {
      Stack rows[Components][row_fields][functions][tile_side];
      Real values[Components][groups][columns];
    } second;
  };

  struct Column {
    int x;
    int y;
    int group;
    int first_x;  ///< the first function of its points
    int first_y;
    Windows windows;

    KOKKOS_FORCEINLINE_FUNCTION int place() const { return y * tile_side + x; }
    KOKKOS_FORCEINLINE_FUNCTION int component(int c) const { return group * own + c; }
  };

  /// `rows` counts the tile's functions in y.
  KOKKOS_FORCEINLINE_FUNCTION static void interpolate_x(Scratch& scratch, const Column& column,
                                                        int rows) {
    DUALDYN_GPU_UNROLL
    for (int block = 0; block < blocks; ++block) {
      const int row = column.y + block * tile_side;
      if (block > 0 && row >= larger(rows, Order)) break;
      Stack sums[own][row_fields] = {};
      DUALDYN_GPU_UNROLL
      for (int a = 0; a < Order; ++a) {
        const Entry basis = scratch.basis[0][column.x][column.first_x + a];
        DUALDYN_GPU_UNROLL
        for (int c = 0; c < own; ++c) {
          const Stack entry = scratch.first.control[column.component(c)][row][column.first_x + a];
          sums[c][0].add(basis.at[0], entry);
          if constexpr (Gradient) sums[c][1].add(basis.at[1], entry);
        }
      }
      store_rows(scratch, column, row, sums);
    }
  }

  /// Moves both windows on by a stride.
  KOKKOS_FORCEINLINE_FUNCTION static void interpolate_y(const Scratch& scratch, Column& column) {
    Stack sums[own][fields] = {};
    DUALDYN_GPU_UNROLL
    for (int a = 0; a < Order; ++a) {
      const Entry basis = scratch.basis[1][column.y][column.first_y + a];
      DUALDYN_GPU_UNROLL
      for (int k = 0; k < own * row_fields; ++k) {
        const int c = k / row_fields;
        const Stack entry =
            scratch.second.rows[column.component(c)][k % row_fields][column.first_y + a][column.x];
        sums[c][k % row_fields].add(basis.at[0], entry);
        if (Gradient && k % row_fields == 0) sums[c][fields - 1].add(basis.at[1], entry);
      }
    }
    DUALDYN_GPU_UNROLL
    for (int k = 0; k < own * fields; ++k)
      column.windows.shift_in(k / fields, k % fields, sums[k / fields][k % fields]);
  }

  /// The planes that no later point reaches leave the window of sums.
  KOKKOS_FORCEINLINE_FUNCTION static void release_planes(Scratch& scratch, const Column& column) {
    DUALDYN_GPU_UNROLL
    for (int k = 0; k < own * fields; ++k) {
      const Real(&line)[window] = column.windows.sums[k / fields][k % fields];
      Stack leaving;
      DUALDYN_GPU_UNROLL
      for (int a = 0; a < planes; ++a) leaving.at[a] = line[a];
      scratch.first.points[column.component(k / fields)][k % fields][column.place()] = leaving;
    }
  }

  /// A function's points are not known at compile time, so the transposes take all of the tile's.
  KOKKOS_FORCEINLINE_FUNCTION static void integrate_y(Scratch& scratch, const Column& column,
                                                      int rows) {
    DUALDYN_GPU_UNROLL
    for (int block = 0; block < blocks; ++block) {
      const int row = column.y + block * tile_side;
      if (row >= rows) break;
      Stack sums[own][row_fields] = {};
      DUALDYN_GPU_UNROLL
      for (int q = 0; q < tile_side; ++q) {
        const Entry basis = scratch.basis[1][q][row];
        DUALDYN_GPU_UNROLL
        for (int k = 0; k < own * fields; ++k) {
          const int field = k % fields;
          sums[k / fields][field % 2].add(
              basis.at[field / 2],
              scratch.first.points[column.component(k / fields)][field][q * tile_side + column.x]);
        }
      }
      store_rows(scratch, column, row, sums);
    }
  }

  /// Calls store(own component, shift in x, shift in y, sums) for the control points at the
  /// thread's own place and whole blocks away from it.
  template <class Store>
  KOKKOS_FORCEINLINE_FUNCTION static void integrate_x(const Scratch& scratch, const Column& column,
                                                      int length, int rows, const Store& store) {
    DUALDYN_GPU_UNROLL
    for (int block = 0; block < blocks; ++block) {
      const int row = column.y + block * tile_side;
      if (row >= rows) break;
      Stack sums[blocks][own] = {};
      DUALDYN_GPU_UNROLL
      for (int q = 0; q < tile_side; ++q) {
        Entry basis[blocks];
        DUALDYN_GPU_UNROLL
        for (int b = 0; b < blocks; ++b)
          basis[b] = scratch.basis[0][q][smaller(column.x + b * tile_side, functions - 1)];
        DUALDYN_GPU_UNROLL
        for (int k = 0; k < own * row_fields; ++k) {
          const Stack entry =
              scratch.second.rows[column.component(k / row_fields)][k % row_fields][row][q];
          DUALDYN_GPU_UNROLL
          for (int b = 0; b < blocks; ++b)
            sums[b][k / row_fields].add(basis[b].at[k % row_fields], entry);
        }
      }
      DUALDYN_GPU_UNROLL
      for (int k = 0; k < blocks * own; ++k) {
        const int shift = k / own * tile_side;
        if (column.x + shift < length)
          store(k % own, shift, block * tile_side, sums[k / own][k % own]);
      }
    }
  }

 private:
  KOKKOS_FORCEINLINE_FUNCTION static void store_rows(Scratch& scratch, const Column& column,
                                                     int row,
                                                     const Stack (&sums)[own][row_fields]) {
    DUALDYN_GPU_UNROLL
    for (int k = 0; k < own * row_fields; ++k)
      scratch.second.rows[column.component(k / row_fields)][k % row_fields][row][column.x] =
          sums[k / row_fields][k % row_fields];
  }
};

}  // namespace dualdyn
