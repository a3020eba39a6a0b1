#pragma once

#include "shells/shell_launch.hpp"

namespace dualdyn {

/// The sizes of the tiles of teams, which have a thread for each point.
inline constexpr ShellTileSizes team_shell_sizes{8, 1, 8, ShellSegment::most_functions};

/// Derivative::along, in two bits for each derivative and direction. A GPU cannot call that.
inline constexpr unsigned derivative_orders = [] {
  unsigned bits = 0;
  for (int n = 0; n < 2 * Derivative::count; ++n)
    bits |= static_cast<unsigned>(Derivative::along(n / 2, n % 2)) << 2 * n;
  return bits;
}();

KOKKOS_FORCEINLINE_FUNCTION constexpr int taken_along(int derivative, int direction) {
  return static_cast<int>(derivative_orders >> (4 * derivative + 2 * direction) & 3);
}

/// The internal force of a tile in the schedule of a GPU, with its contractions in scratch memory.
template <class Section>
struct TeamShell {
  using D = Derivative;
  static constexpr int width = team_shell_sizes.width;
  static constexpr int most_rows = team_shell_sizes.rows;
  static constexpr int most_functions = ShellSegment::most_functions;
  static constexpr int threads = width * most_rows;

  struct Scratch {
    /// The rows of control points at the segment's points, by derivative along u and component.
    double lines[3][3][most_functions * width];
    union {
      double control[3][most_functions * most_functions];
      double points[D::count][3][threads];
    };
  };

  ShellLaunch launch;
  const Section* sections;

  KOKKOS_FUNCTION void operator()(const Team& team, Index task) const {
    const ShellTile& tile = launch.tiles(launch.first_tile + task);
    const ShellSegment& segment = launch.segments(tile.first_segment);
    Scratch& scratch = team.scratch<Scratch>();
    copy_in(team, tile, scratch);
    interpolate_lines(team, tile, segment, scratch);
    ShellMeasures<double> found;
    team.for_each(tile.rows * width, [&](int i) { visit_point(tile, segment, i, scratch, found); });
    team.barrier();
    integrate_rows(team, tile, scratch);
    integrate_lines(team, tile, segment, scratch);
    if (launch.request.measures_energy) {
      found.energy = team.sum(found.energy);
      found.dissipated = team.sum(found.dissipated);
    }
    if (launch.request.measures_stiffening) found.stiffening = team.largest(found.stiffening);
    if (launch.terms[ShellLaunch::crushed] != nullptr) found.crushed = team.largest(found.crushed);
    if (team.leads()) launch.report(task, found);
  }

  KOKKOS_FORCEINLINE_FUNCTION double weight(const ShellTile& tile, int u, int v) const {
    return tile.weights < 0 ? 1.0 : launch.weights(tile.weights + v * tile.pitch + u);
  }
  KOKKOS_FORCEINLINE_FUNCTION Index entry(const ShellTile& tile, int c, int u, int v) const {
    return c * launch.field_points + tile.corner + v * tile.pitch + u;
  }

  KOKKOS_FORCEINLINE_FUNCTION void copy_in(const Team& team, const ShellTile& tile,
                                           Scratch& scratch) const {
    team.for_box(tile.functions[0], tile.functions[1], [&](int u, int v) {
      DUALDYN_GPU_UNROLL
      for (int c = 0; c < 3; ++c)
        scratch.control[c][v * most_functions + u] =
            weight(tile, u, v) * launch.in(entry(tile, c, u, v));
    });
    team.barrier();
  }

  KOKKOS_FORCEINLINE_FUNCTION void interpolate_lines(const Team& team, const ShellTile& tile,
                                                     const ShellSegment& segment,
                                                     Scratch& scratch) const {
    team.for_each(tile.functions[1] * width, [&](int i) {
      const double* table = &launch.tables(segment.table + i % width);
      double sums[3][3] = {};
      DUALDYN_ROLLED
      for (int a = 0; a < segment.functions; ++a) {
        DUALDYN_GPU_UNROLL
        for (int n = 0; n < 9; ++n) {
          sums[n / 3][n % 3] += table[(3 * a + n / 3) * width] *
                                scratch.control[n % 3][i / width * most_functions + a];
        }
      }
      DUALDYN_GPU_UNROLL
      for (int n = 0; n < 9; ++n) scratch.lines[n / 3][n % 3][i] = sums[n / 3][n % 3];
    });
    team.barrier();
  }

  KOKKOS_FORCEINLINE_FUNCTION void visit_point(const ShellTile& tile, const ShellSegment& segment,
                                               int i, Scratch& scratch,
                                               ShellMeasures<double>& found) const {
    const int j = i / width;
    const int lane = i % width;
    const ShellRow& row = launch.rows(tile.first_row + j);
    const double* table = &launch.tables(row.table);
    Vector3<double> jet[D::count] = {};
    if (lane < segment.points) {
      DUALDYN_ROLLED
      for (int b = 0; b < tile.order; ++b) {
        DUALDYN_GPU_UNROLL
        for (int n = 0; n < 3 * D::count; ++n) {
          jet[n / 3].at[n % 3] +=
              table[taken_along(n / 3, 1) * tile.order + b] *
              scratch.lines[taken_along(n / 3, 0)][n % 3][(row.first + b) * width + lane];
        }
      }
      double* lifts = launch.lifts_of(tile.first_chunk + j, width);
      apply_shell<Section, double, width>(
          sections[tile.section], tile.weights >= 0,
          {&launch.data(tile.data + j * width * tile.numbers + lane)},
          {lifts != nullptr ? lifts + lane : nullptr}, launch.request,
          tile.first_number + j * tile.row_numbers +
              static_cast<double>(segment.first_point + lane),
          jet, found);
      if (tile.weights < 0) jet[D::value] = {};
    }
    DUALDYN_GPU_UNROLL
    for (int n = 0; n < 3 * D::count; ++n) scratch.points[n / 3][n % 3][i] = jet[n / 3].at[n % 3];
  }

  KOKKOS_FORCEINLINE_FUNCTION void integrate_rows(const Team& team, const ShellTile& tile,
                                                  Scratch& scratch) const {
    team.for_each(tile.functions[1] * width, [&](int i) {
      double sums[3][3] = {};
      DUALDYN_ROLLED
      for (int j = 0; j < tile.rows; ++j) {
        const ShellRow& row = launch.rows(tile.first_row + j);
        const int b = i / width - row.first;
        if (b < 0 || b >= tile.order) continue;
        DUALDYN_GPU_UNROLL
        for (int n = 0; n < 3 * D::count; ++n) {
          sums[taken_along(n / 3, 0)][n % 3] +=
              launch.tables(row.table + taken_along(n / 3, 1) * tile.order + b) *
              scratch.points[n / 3][n % 3][j * width + i % width];
        }
      }
      DUALDYN_GPU_UNROLL
      for (int n = 0; n < 9; ++n) scratch.lines[n / 3][n % 3][i] = sums[n / 3][n % 3];
    });
    team.barrier();
  }

  KOKKOS_FORCEINLINE_FUNCTION void integrate_lines(const Team& team, const ShellTile& tile,
                                                   const ShellSegment& segment,
                                                   Scratch& scratch) const {
    team.for_box(tile.functions[0], tile.functions[1], [&](int u, int v) {
      const double* table = &launch.tables(segment.table + 3 * width * segment.functions + u);
      double sums[3] = {};
      DUALDYN_ROLLED
      for (int lane = 0; lane < segment.points; ++lane) {
        DUALDYN_GPU_UNROLL
        for (int n = 0; n < 9; ++n) {
          sums[n % 3] += table[(3 * lane + n / 3) * segment.padded] *
                         scratch.lines[n / 3][n % 3][v * width + lane];
        }
      }
      const double scale = launch.scale * weight(tile, u, v);
      DUALDYN_GPU_UNROLL
      for (int c = 0; c < 3; ++c) {
        if (u < tile.owned[0] && v < tile.owned[1]) {
          launch.out(entry(tile, c, u, v)) += scale * sums[c];
        } else {
          launch.sums(tile.sums + (c * tile.functions[1] + v) * tile.functions[0] + u) =
              scale * sums[c];
        }
      }
    });
  }
};

}  // namespace dualdyn
