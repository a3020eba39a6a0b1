#pragma once

#include "tiles/gpu/team_tile.hpp"

namespace dualdyn {

/// What a thread keeps in registers while it streams through the last direction of a tile: the
/// last `Length` layers of control points, already contracted in the other directions, and their
/// sums for the way back.
template <class Real, int Dim, int Components, bool Gradient, int Length>
struct StreamWindows {
  /// The directions that are contracted before. A line streams through a single layer.
  static constexpr int across = Dim == 3 ? 2 : 1;

  /// The value, and its derivatives in those directions.
  static constexpr int fields = Gradient ? across + 1 : 1;
  static constexpr int slopes = Gradient ? Dim : 0;

  using Jet = PointJet<Real, Dim>;
  using Entry = BasisEntry<Real>;

  Real layers[Components][fields][Length];
  Real sums[Components][fields][Length];

  /// Moves both windows of one field on by the layers that arrive.
  template <int Count>
  KOKKOS_FORCEINLINE_FUNCTION void shift_in(int c, int field, const Pack<Real, Count>& arriving) {
    shift(layers[c][field], arriving);
    shift(sums[c][field], Pack<Real, Count>{});
  }

  /// At the point with this basis. The value is zero unless it is asked for.
  KOKKOS_FORCEINLINE_FUNCTION Jet interpolate(const Entry (&table)[Length], int c,
                                              bool with_value) const {
    Jet jet{};
    Entry basis[Length];
    DUALDYN_GPU_UNROLL
    for (int a = 0; a < Length; ++a) {
      basis[a] = table[a];
      DUALDYN_GPU_UNROLL
      for (int d = 0; d < slopes; ++d)
        jet.slope[d] += basis[a].at[d / across] * layers[c][(d + 1) % fields][a];
    }
    if (!with_value) return jet;
    DUALDYN_GPU_UNROLL
    for (int a = 0; a < Length; ++a) jet.value += basis[a].at[0] * layers[c][0][a];
    return jet;
  }

  /// The transpose, which adds to the sums.
  KOKKOS_FORCEINLINE_FUNCTION void integrate(const Entry (&table)[Length], int c, bool with_value,
                                             const Jet& jet) {
    Entry basis[Length];
    DUALDYN_GPU_UNROLL
    for (int a = 0; a < Length; ++a) {
      basis[a] = table[a];
      DUALDYN_GPU_UNROLL
      for (int d = 0; d < slopes; ++d)
        sums[c][(d + 1) % fields][a] += basis[a].at[d / across] * jet.slope[d];
    }
    if (!with_value) return;
    DUALDYN_GPU_UNROLL
    for (int a = 0; a < Length; ++a) sums[c][0][a] += basis[a].at[0] * jet.value;
  }

 private:
  template <int Count>
  KOKKOS_FORCEINLINE_FUNCTION static void shift(Real (&line)[Length],
                                                const Pack<Real, Count>& last) {
    DUALDYN_GPU_UNROLL
    for (int a = Count; a < Length; ++a) line[a - Count] = line[a];
    DUALDYN_GPU_UNROLL
    for (int a = 0; a < Count; ++a) line[Length - Count + a] = last.at[a];
  }
};

}  // namespace dualdyn
