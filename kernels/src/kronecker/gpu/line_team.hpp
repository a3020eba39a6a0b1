#pragma once

#include "kronecker/line_pass.hpp"

namespace dualdyn {

/// The lines of a box along one direction, of which a team takes some.
struct TeamLines {
  static constexpr int threads = 32;

  Index entry;       ///< the box's first one in a field
  Index point;       ///< and that entry's control point
  Index pitches[2];  ///< between lines, and between planes of them
  Index factors;     ///< where those of its program begin
  int stride;        ///< along a line
  int size;
  int lines;  ///< in a plane
  int planes;
  int first;  ///< this team's first thread, among all of the box
};

/// The sizes that a kernel is compiled for. It also serves shorter reaches, with zeros.
struct SweepSizes {
  int reach;

  /// Of a thread. Narrow bands have little arithmetic, so two lines share their factors.
  KOKKOS_FUNCTION constexpr int lines() const { return reach < 8 ? 2 : 1; }

  /// Between those, so that neighbouring threads fill whole sectors of memory.
  KOKKOS_FUNCTION constexpr int spacing() const { return lines() > 1 ? 4 : 1; }

  KOKKOS_FUNCTION constexpr int threads_for(int plane_lines) const {
    return (plane_lines + lines() * spacing() - 1) / (lines() * spacing()) * spacing();
  }

  /// The rows that a thread loads at once.
  KOKKOS_FUNCTION constexpr int chunk() const { return reach < 4 ? 12 : reach + 1; }

  /// The rows whose factors are in scratch memory at once.
  KOKKOS_FUNCTION constexpr int block() const { return reach < 8 ? 96 : 4 * chunk(); }
};

struct LineTeamArguments {
  Span<const TeamLines> bundles;
  /// By sweep, and by row in the order of the sweep: the row's own, and then those of the `Reach`
  /// rows before it, with the nearest first.
  Span<const Pack<double, 2>> factors;
  LineArguments given;
  double* work;
  double* terms[2];
};

/// The two sweeps of a LineProgram. A line stays with one thread, which keeps the last rows in its
/// registers. In the first direction the rows are `Adjacent` in memory, and in the others the
/// lines.
template <int Reach, bool Solves, bool Adjacent>
class LineSweeps {
 public:
  static constexpr int pairs = (Reach + 1) / 2;
  static constexpr int lines = SweepSizes{Reach}.lines();
  static constexpr int spacing = SweepSizes{Reach}.spacing();
  static constexpr int chunk = SweepSizes{Reach}.chunk();
  static constexpr int block = SweepSizes{Reach}.block();
  static_assert(Reach % 2 == 1);

  struct Scratch {
    Pack<double, 2> factors[block][pairs];
  };

  KOKKOS_FORCEINLINE_FUNCTION LineSweeps(const LineTeamArguments& arguments, const Team& team,
                                         Index task)
      : arguments_(arguments),
        team_(team),
        scratch_(team.scratch<Scratch>()),
        lanes_(team),
        bundle_(arguments.bundles(task)) {}

  KOKKOS_FORCEINLINE_FUNCTION void run(Index task) {
    lanes_.each([&](int number, Lane& lane) {
      const int in_plane = SweepSizes{Reach}.threads_for(bundle_.lines);
      const int plane = (bundle_.first + number) / in_plane;
      const int place = (bundle_.first + number) % in_plane;
      const int line = place / spacing * spacing * lines + place % spacing;
      lane = {};
      lane.shift = line * bundle_.pitches[0] + plane * bundle_.pitches[1];
      lane.count =
          plane < bundle_.planes ? larger(0, (bundle_.lines - line + spacing - 1) / spacing) : 0;
    });
    sweep<false>();
    sweep<true>();
    DUALDYN_UNROLL
    for (int k = 0; k < 2; ++k) {
      if (arguments_.terms[k] == nullptr) continue;
      const double sum = lanes_.sum([&](const Lane& lane) { return lane.products[k]; });
      if (team_.leads()) arguments_.terms[k][task] = sum;
    }
  }

 private:
  using Chunk = double[lines][chunk];

  struct Lane {
    Index shift;  ///< of its first line in the box
    int count;    ///< of its lines, or more if it has all
    Chunk rows;   ///< what lies beyond the lines is never stored, and may be anything
    double behind[lines][Reach];
    double products[2];
  };

  /// Where the entries of a chunk lie. One that is not `Whole` has only `left` rows.
  template <bool Rising, bool Whole>
  struct Places {
    Index first;
    Index pitch;
    int stride;
    int count;
    int left;

    /// Calls action(line, row, entry).
    template <class Number, class Action>
    KOKKOS_FORCEINLINE_FUNCTION void visit(Number* field, const Action& action) const {
      Number* const start = field + first;
      DUALDYN_GPU_UNROLL
      for (int row = 0; row < chunk; ++row) {
        Number* const entries = start + (Rising ? row : -row) * (Adjacent ? 1 : stride);
        DUALDYN_GPU_UNROLL
        for (int line = 0; line < lines; ++line) {
          if ((Whole || row < left) && (line == 0 || line < count))
            action(line, row, entries[line * spacing * (Adjacent ? pitch : 1)]);
        }
      }
    }
  };

  template <bool Last>
  KOKKOS_FORCEINLINE_FUNCTION void sweep() {
    lanes_.each([&](int, Lane& lane) {
      DUALDYN_GPU_UNROLL
      for (int k = 0; k < lines * Reach; ++k) lane.behind[k / Reach][k % Reach] = 0.0;
    });
    DUALDYN_ROLLED
    for (int begin = 0; begin < bundle_.size; begin += block) {
      const int rows = smaller(+block, bundle_.size - begin);
      const Index first = bundle_.factors + ((Last ? bundle_.size : 0) + Index{begin}) * pairs;
      team_.barrier();
      team_.for_each(rows * pairs, [&](int i) {
        scratch_.factors[i / pairs][i % pairs] = arguments_.factors(first + i);
      });
      team_.barrier();
      lanes_.each([&](int, Lane& lane) {
        if (lane.count == 0) return;
        DUALDYN_ROLLED
        for (int row = 0; row + chunk <= rows; row += chunk)
          take_chunk<Last, true>(lane, begin, row, chunk);
      });
    }
    const int left = bundle_.size % chunk;
    const int done = bundle_.size - left;
    lanes_.each([&](int, Lane& lane) {
      if (lane.count > 0 && left > 0)
        take_chunk<Last, false>(lane, done - done % block, done % block, left);
    });
  }

  template <bool Last, bool Whole>
  KOKKOS_FORCEINLINE_FUNCTION void take_chunk(Lane& lane, int begin, int first_row,
                                              int left) const {
    constexpr bool rising = Solves != Last;
    const LineArguments& given = arguments_.given;
    const int row = rising ? begin + first_row : bundle_.size - 1 - begin - first_row;
    const Places<rising, Whole> places{lane.shift + Index{row} * (Adjacent ? 1 : bundle_.stride),
                                       bundle_.pitches[0], bundle_.stride, lane.count, left};
    Chunk own = {};
    Chunk& x = Solves ? lane.rows : own;
    const auto scale_by = [&](const double* diagonal) {
      if (diagonal != nullptr)
        places.visit(diagonal + bundle_.point,
                     [&](int i, int j, const double& entry) { x[i][j] *= entry; });
    };
    places.visit((Last ? arguments_.work : given.in) + bundle_.entry,
                 [&](int i, int j, const double& entry) { x[i][j] = entry; });
    if constexpr (!Last) scale_by(given.in_diagonal);
    recur(lane, first_row, Whole ? chunk : left, x);
    if constexpr (Last) {
      scale_by(given.out_diagonal);
      finish(lane, places, x);
    }
    places.visit((Last ? given.out : arguments_.work) + bundle_.entry,
                 [&](int i, int j, double& entry) { entry = x[i][j]; });
  }

  KOKKOS_FORCEINLINE_FUNCTION void recur(Lane& lane, int first_row, int rows, Chunk& x) const {
    DUALDYN_GPU_UNROLL
    for (int row = 0; row < chunk; ++row) {
      Pack<double, 2> factors[pairs];
      DUALDYN_GPU_UNROLL
      for (int k = 0; k < pairs; ++k)
        factors[k] = scratch_.factors[first_row + smaller(row, rows - 1)][k];
      DUALDYN_GPU_UNROLL
      for (int line = 0; line < lines; ++line) {
        double(&behind)[Reach] = lane.behind[line];
        // The nearest row comes last, so that the sum need not wait for it.
        double sum = factors[0].at[0] * x[line][row];
        DUALDYN_GPU_UNROLL
        for (int k = Reach; k > 0; --k) {
          sum += factors[k / 2].at[k % 2] * behind[k - 1];
          behind[k - 1] = k > 1 ? behind[k - 2] : Solves ? sum : x[line][row];
        }
        x[line][row] = sum;
      }
    }
  }

  /// Takes the products of the result, and makes of it what is to be stored.
  template <class Where>
  KOKKOS_FORCEINLINE_FUNCTION void finish(Lane& lane, const Where& places, Chunk& x) const {
    const LineArguments& given = arguments_.given;
    DUALDYN_UNROLL
    for (int k = 0; k < 2; ++k) {
      if (arguments_.terms[k] != nullptr)
        places.visit(given.others[k] + bundle_.entry, [&](int i, int j, const double& entry) {
          lane.products[k] += entry * x[i][j];
        });
    }
    if (given.accumulate) {
      places.visit(given.out + bundle_.entry, [&](int i, int j, const double& entry) {
        x[i][j] = entry + given.scale * x[i][j];
      });
    } else if (given.scale != 1.0) {
      DUALDYN_GPU_UNROLL
      for (int k = 0; k < lines * chunk; ++k) x[k / chunk][k % chunk] *= given.scale;
    }
  }

  const LineTeamArguments& arguments_;
  const Team& team_;
  Scratch& scratch_;
  Lanes<Lane, TeamLines::threads> lanes_;
  const TeamLines bundle_;
};

template <int Reach, bool Solves, bool Adjacent>
struct LineTeam {
  using Work = LineSweeps<Reach, Solves, Adjacent>;

  LineTeamArguments arguments;

  KOKKOS_FUNCTION void operator()(const Team& team, Index task) const {
    Work(arguments, team, task).run(task);
  }
};

}  // namespace dualdyn
