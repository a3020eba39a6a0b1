#pragma once

#include "runtime/team.hpp"
#include "shells/shell_law.hpp"
#include "shells/shell_tiling.hpp"

namespace dualdyn {

/// What the kernels on a shell's tiles are given. All of it is on the device.
struct ShellLaunch {
  enum Term { energy, dissipated, stiffening, crushed, term_count };

  Span<const ShellTile> tiles;
  Span<const ShellSegment> segments;
  Span<const ShellRow> rows;
  Span<const ShellOverlap> overlaps;
  Span<const double> tables;
  Span<const double> weights;
  Span<double> data;
  Span<double> sums;
  Span<const int> lift_of;  ///< per chunk: its place among those with LiftEntries, or -1
  Span<double> lifts;       ///< by place, entry and point
  Index field_points = 0;

  Span<const double> in{};
  Span<double> out{};
  double scale = 0.0;
  ShellRequest request{};
  Index first_tile = 0;
  double* terms[term_count] = {};  ///< per task

  /// The first of a chunk's LiftEntries; null if no hinge is near.
  KOKKOS_FORCEINLINE_FUNCTION double* lifts_of(Index chunk, int width) const {
    const int place = lift_of(chunk);
    return place < 0 ? nullptr : &lifts(Index{place} * LiftEntries::count * width);
  }

  KOKKOS_FORCEINLINE_FUNCTION void report(Index task, const ShellMeasures<double>& found) const {
    if (terms[energy] != nullptr) terms[energy][task] = found.energy;
    if (terms[dissipated] != nullptr) terms[dissipated][task] = found.dissipated;
    if (terms[stiffening] != nullptr) terms[stiffening][task] = found.stiffening;
    if (terms[crushed] != nullptr) terms[crushed][task] = found.crushed;
  }
};

/// Adds to each tile's own control points what earlier tiles have left for them, in a fixed order.
struct ShellCollection {
  ShellLaunch launch;

  template <class Worker>
  KOKKOS_FUNCTION void operator()(const Worker& team, Index task) const {
    const ShellTile& tile = launch.tiles(task);
    for (Index k = tile.overlaps[0]; k < tile.overlaps[1]; ++k) {
      const ShellOverlap overlap = launch.overlaps(k);
      team.for_box(overlap.size[0], overlap.size[1], [&](int u, int v) {
        DUALDYN_UNROLL
        for (int c = 0; c < 3; ++c) {
          launch.out(c * launch.field_points + tile.corner + v * tile.pitch + u) +=
              launch.sums(overlap.sums + c * overlap.component_pitch + v * overlap.pitch + u);
        }
      });
      team.barrier();
    }
  }
};

}  // namespace dualdyn
