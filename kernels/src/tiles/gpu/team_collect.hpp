#pragma once

#include "runtime/team.hpp"
#include "tiles/gpu/team_tiling.hpp"

namespace dualdyn {

/// Adds the tiles' buffers to the result, with a thread for each control point.
template <class Real>
struct TeamCollect {
  static constexpr int points_per_task = 256;

  /// Control points that follow each other in a patch.
  struct Task {
    int patch;
    int count;
    Index first[3];
  };

  TeamTiles<Real> tiles;
  Span<const Task> tasks;
  Span<const Cover> covers;
  Span<const double> tile_sums;
  Span<const double> weights;
  int components = 1;
  double scale = 1.0;
  Span<const double> in;
  Span<double> out;
  double* energies = nullptr;  ///< of linear patches, per task

  KOKKOS_FUNCTION void operator()(const Team& team, Index number) const {
    const Task& task = tasks(number);
    const TeamPatch& patch = tiles.patches(task.patch);
    double energy = 0.0;
    team.for_each(task.count, [&](int i) {
      const auto along = static_cast<unsigned>(task.first[0] + i);
      const auto row =
          static_cast<unsigned>(task.first[1]) + along / static_cast<unsigned>(patch.size[0]);
      const Index at[3] = {along % static_cast<unsigned>(patch.size[0]),
                           row % static_cast<unsigned>(patch.size[1]),
                           task.first[2] + row / static_cast<unsigned>(patch.size[1])};
      double sums[3] = {};
      gather(patch, at, sums);
      const Index point = patch.offset + at[0] + patch.size[0] * (at[1] + patch.size[1] * at[2]);
      const double weight = patch.rational ? weights(point) : 1.0;
      DUALDYN_UNROLL
      for (int c = 0; c < 3; ++c) {
        if (c >= components) continue;
        const Index entry = c * tiles.field_points + point;
        out(entry) += scale * (weight * sums[c]);
        if (energies != nullptr && patch.linear) energy += in(entry) * (weight * sums[c]);
      }
    });
    if (energies == nullptr) return;
    energy = team.sum(energy);
    if (team.leads()) energies[number] = energy;
  }

  KOKKOS_FORCEINLINE_FUNCTION void gather(const TeamPatch& patch, const Index (&at)[3],
                                          double (&sums)[3]) const {
    const Cover x = covers(patch.covers[0] + at[0]);
    const Cover y = covers(patch.covers[1] + at[1]);
    const Cover z = covers(patch.covers[2] + at[2]);
    DUALDYN_ROLLED
    for (int k = z.begin; k < z.end; ++k) {
      const Index plane = at[2] - tiles.segments(patch.first_segment[2] + k).first_function;
      DUALDYN_ROLLED
      for (int j = y.begin; j < y.end; ++j) {
        const Segment& rows = tiles.segments(patch.first_segment[1] + j);
        const Index first_tile =
            patch.first_tile + patch.segments[0] * (j + Index{patch.segments[1]} * k);
        DUALDYN_ROLLED
        for (int i = x.begin; i < x.end; ++i) {
          const Segment& line = tiles.segments(patch.first_segment[0] + i);
          const int size = line.functions * rows.functions;
          const Index source = tiles.tiles(first_tile + i).sums + plane * components * size +
                               (at[1] - rows.first_function) * line.functions + at[0] -
                               line.first_function;
          DUALDYN_UNROLL
          for (int c = 0; c < 3; ++c) {
            if (c < components) sums[c] += tile_sums(source + c * size);
          }
        }
      }
    }
  }
};

}  // namespace dualdyn
