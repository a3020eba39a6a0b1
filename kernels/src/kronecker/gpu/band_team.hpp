#pragma once

#include "runtime/team.hpp"

namespace dualdyn {

/// The coupled components of a KroneckerSum on one patch, as the device reads them.
struct BandProgram {
  static constexpr int most_matrices = 4;

  /// What 32 threads do for one input: the pass in y into their slot, and the terms of their
  /// output.
  struct alignas(16) Task {
    Index entry;  ///< the input's first one in a field
    int first_term;
    unsigned short terms;  ///< four bits count those of each matrix in z
    short matrix_y;        ///< -1 if they have no slot
  };

  Index offset = 0;  ///< of the patch in a field
  int size[3] = {};
  int matrices[3] = {};
  Index tables[3] = {};  ///< where those of each direction begin: by row, matrix and pair
  int inputs = 0;
  int outputs = 0;
  int output[3] = {};     ///< their components
  Task tasks[6][3] = {};  ///< by half of a group, and input
};

/// A term's pass in x.
struct alignas(16) BandTerm {
  double factor;
  int slot;
  int matrix_x;
};

/// A column of control points. It begins at an even place in x and in y.
struct BandTile {
  static constexpr int width = 16;
  static constexpr int height = 8;

  int program;
  int begin[3];
  int size[3];
};

/// Two numbers of a matrix, which has reach + 1 such pairs for each row.
///
/// In x and y, row i has the columns from i - reach on if it is even, and else from one before, so
/// that two rows share their columns. In z, a row has the entries of its column instead. Zeros
/// follow the last row, up to the end of any tile.
using BandPair = Pack<double, 2>;

struct BandTeamArguments {
  Span<const BandProgram> programs;
  Span<const BandTerm> terms;
  Span<const BandPair> matrices;
  Span<const BandTile> tiles;
  Index field_points = 0;
  int groups = 1;  ///< of 64 threads: one for each output, and for each two slots

  Span<const double> in;
  Span<double> out;
  Span<const double> diagonal;  ///< empty for ones
  Span<const double> other;
  double scale = 1.0;
  bool accumulate = false;
  double* products_with_in = nullptr;  ///< per tile
  double* products_with_other = nullptr;
};

enum class BandKind {
  sum,     ///< of any terms; it accumulates, and has no product with `other`
  single,  ///< one term for each component, whose factor is 1
  scaled   ///< the same between two diagonals
};

/// A band program on one tile, by one team, for reaches up to `Reach`.
///
/// It streams through z, two planes at a time. For each input it takes
/// the pass in y straight from the field, and that in x from scratch memory. A thread has two
/// neighbouring columns of one output. It spreads what the pass in x gives them over a window of
/// planes in its registers, which is the pass in z.
///
/// A patch that is not `Layered` has no z. There the "planes" are blocks of a tile's width that
/// follow each other in x. Each has its own rows of the matrices in x, which are read where they
/// lie.
template <int Reach, bool Layered, BandKind Kind>
class BandTileTeam {
 public:
  static constexpr bool single = Kind != BandKind::sum;
  static constexpr bool scaled = Kind == BandKind::scaled;
  static constexpr int group_threads = 64;
  static constexpr int planes = 2;
  static constexpr int reach_z = Layered ? Reach : 0;
  static constexpr int pairs = Reach + 1;
  static constexpr int width = BandTile::width;
  static constexpr int height = BandTile::height;
  static constexpr int halo_width = width + 2 * Reach;
  static constexpr int most_matrices = single ? 1 : BandProgram::most_matrices;
  static constexpr int most_lines = Layered ? most_matrices : 1;
  static constexpr int most_threads = (single ? 1 : 3) * group_threads;

  using Stack = Pack<double, planes>;  ///< one number from each of the planes

  struct Scratch {
    BandPair x[Layered ? width : 1][most_matrices][pairs];
    BandPair y[height][most_matrices][pairs];
    BandPair z[planes][most_matrices][reach_z + 1];
    Stack slots[most_matrices][height]
               [halo_width + 1];  ///< an odd length spreads the rows over the banks
    Pack<int, 4> row_places[(height + 2 * Reach + 3) /
                            4];  ///< in a plane, of the tile's rows and their halo
  };

  KOKKOS_FORCEINLINE_FUNCTION BandTileTeam(const BandTeamArguments& arguments, const Team& team,
                                           Index task)
      : arguments_(arguments),
        team_(team),
        scratch_(team.scratch<Scratch>()),
        threads_(single ? group_threads : arguments.groups * group_threads),
        lanes_(team, threads_),
        tile_(arguments.tiles(task)),
        program_(*anchored(&arguments.programs(tile_.program))),
        plane_size_(Layered ? program_.size[0] * program_.size[1] : width),
        last_plane_(program_.size[2] - 1),
        streamed_table_(anchored(&arguments.matrices(program_.tables[Layered ? 2 : 0]))) {}

  KOKKOS_FORCEINLINE_FUNCTION void run(Index task) {
    const int first = larger(0, tile_.begin[2] - reach_z);
    lanes_.each([&](int number, Lane& lane) { begin(first, number, lane); });
    team_.barrier();
    const int inputs = single ? 1 : program_.inputs;
    const int end =
        Layered ? tile_.begin[2] + tile_.size[2] + reach_z : (tile_.size[0] + width - 1) / width;
    DUALDYN_ROLLED
    for (int z = first; z < end; z += planes) {
      if constexpr (Layered) lanes_.each([&](int number, const Lane&) { stage_z(z, number); });
      int n = 0;
      DUALDYN_ROLLED
      do {
        lanes_.each([&](int number, Lane& lane) {
          if constexpr (!single) lane.task = lane.tasks[n];
          pass_in_y(z, number, lane);
        });
        team_.barrier();
        lanes_.each([&](int number, Lane& lane) { add_terms(number, lane); });
        if (!single) team_.barrier();
      } while (++n < inputs);
      lanes_.each([&](int, Lane& lane) {
        if constexpr (Layered) pass_in_z(lane);
        finish_planes(z - reach_z - tile_.begin[2], lane);
      });
      if (Layered || single) team_.barrier();
    }
    const auto deliver = [&](double* terms, double Lane::*product) {
      if (terms == nullptr) return;
      const double sum = lanes_.sum([&](const Lane& lane) { return lane.*product; });
      if (team_.leads()) terms[task] = sum;
    };
    deliver(arguments_.products_with_in, &Lane::with_in);
    deliver(arguments_.products_with_other, &Lane::with_other);
  }

 private:
  static constexpr int window = 2 * reach_z + planes;
  static constexpr int row_length = most_matrices * pairs;
  static constexpr int half = group_threads / 2;
  static_assert(halo_width <= half);

  struct Lane {
    const BandProgram::Task* tasks;
    BandProgram::Task task;
    const BandPair* rows_x;  ///< of its first column, if the patch is not layered
    int halo_x;              ///< the column of the patch that it takes through the pass in y
    int columns;             ///< of its two, those inside the tile
    Index point;             ///< of the first column, at the start of the window
    Index entry;
    Stack lines[most_lines][2];  ///< what the pass in x has given, by the matrix in z
    double sums[2][window];
    double with_in;
    double with_other;
  };

  KOKKOS_FORCEINLINE_FUNCTION static int row_of(int lane) { return lane % height; }
  KOKKOS_FORCEINLINE_FUNCTION static int column_of(int lane) {
    return lane % group_threads / height * 2;
  }

  /// Beyond the patch the passes read its nearest entry, which meets only zeros in the matrices.
  KOKKOS_FORCEINLINE_FUNCTION void begin(int first_plane, int number, Lane& lane) const {
    const auto nearest = [&](int d, int i) {
      return smaller(larger(0, tile_.begin[d] - Reach + i), program_.size[d] - 1);
    };
    const int group = number / group_threads;
    lane = {};
    lane.tasks = anchored(&program_.tasks[number / half][0]);
    lane.task = lane.tasks[0];
    lane.halo_x = Layered ? nearest(0, number % half) : tile_.begin[0] - Reach + number % half;
    lane.columns = group < program_.outputs && row_of(number) < tile_.size[1]
                       ? tile_.size[0] - column_of(number)
                       : 0;
    lane.point = program_.offset + Index{first_plane - reach_z} * plane_size_ +
                 (tile_.begin[1] + row_of(number)) * program_.size[0] + tile_.begin[0] +
                 column_of(number);
    lane.entry = program_.output[group] * arguments_.field_points + lane.point;
    if (number < (height + 2 * Reach + 3) / 4 * 4)
      scratch_.row_places[number / 4].at[number % 4] = nearest(1, number) * program_.size[0];
    if constexpr (Layered) {
      stage(scratch_.x, 0, number);
    } else {
      lane.rows_x = anchored(streamed_table_ + (tile_.begin[0] + column_of(number)) * row_length);
    }
    stage(scratch_.y, 1, number);
  }

  template <int Rows>
  KOKKOS_FORCEINLINE_FUNCTION void stage(BandPair (&table)[Rows][most_matrices][pairs], int d,
                                         int lane) const {
    const int length = program_.matrices[d] * pairs;
    DUALDYN_ROLLED
    for (int i = lane; i < Rows * length; i += threads_)
      table[i / length][i % length / pairs][i % pairs] =
          arguments_.matrices(program_.tables[d] + Index{tile_.begin[d]} * length + i);
  }

  /// The table has room for as many matrices as the kernel has.
  KOKKOS_FORCEINLINE_FUNCTION void stage_z(int z, int lane) const {
    constexpr int length = most_matrices * (reach_z + 1);
    auto* const table = reinterpret_cast<BandPair*>(&scratch_.z);
    DUALDYN_GPU_UNROLL
    for (int turn = 0; turn < planes * length; turn += group_threads) {
      if (lane < smaller(+group_threads, planes * length - turn))
        table[turn + lane] = streamed_table_[z * length + turn + lane];
    }
  }

  /// Half a group takes a slot, with a thread for each column of the tile and its halo.
  KOKKOS_FORCEINLINE_FUNCTION void pass_in_y(int z, int number, const Lane& lane) const {
    if (number % half >= halo_width || lane.task.matrix_y < 0) return;
    const double* entries[planes];
    [[maybe_unused]] const double* scales[planes];
    DUALDYN_GPU_UNROLL
    for (int k = 0; k < planes; ++k) {
      const int place = Layered ? smaller(z + k, last_plane_) * plane_size_ + lane.halo_x
                                : smaller(larger(0, (z + k) * width + lane.halo_x), last_column_);
      entries[k] = anchored(anchored(&arguments_.in(lane.task.entry)) + place);
      if constexpr (scaled) scales[k] = anchored(arguments_.diagonal.data() + offset_ + place);
    }
    Stack sums[height] = {};
    Pack<int, 4> places{};
    DUALDYN_GPU_UNROLL
    for (int j = 0; j < height / 2 + Reach; ++j) {
      if (j % 2 == 0) places = scratch_.row_places[j / 2];
      Stack rows[2];
      DUALDYN_GPU_UNROLL
      for (int k = 0; k < 2 * planes; ++k) {
        double& entry = rows[k / planes].at[k % planes];
        entry = entries[k % planes][places.at[j % 2 * 2 + k / planes]];
        if constexpr (scaled) entry *= scales[k % planes][places.at[j % 2 * 2 + k / planes]];
      }
      DUALDYN_GPU_UNROLL
      for (int row = 0; row < height; ++row) {
        const int pair = j - row / 2;
        if (pair >= 0 && pair < pairs)
          add_pair(scratch_.y[row][single ? 0 : lane.task.matrix_y][pair], row, pair, rows,
                   sums[row]);
      }
    }
    DUALDYN_GPU_UNROLL
    for (int row = 0; row < height; ++row)
      scratch_.slots[single ? 0 : number / half][row][number % half] = sums[row];
  }

  /// Leaves out the zero at one end of a row.
  KOKKOS_FORCEINLINE_FUNCTION static void add_pair(const BandPair factors, int row, int pair,
                                                   const Stack (&entries)[2], Stack& sum) {
    if (pair > 0 || row % 2 == 0) sum.add(factors.at[0], entries[0]);
    if (pair < Reach || row % 2 == 1) sum.add(factors.at[1], entries[1]);
  }

  /// The same with other factors for each plane.
  KOKKOS_FORCEINLINE_FUNCTION static void add_pairs(const BandPair first, const BandPair second,
                                                    int row, int pair, const Stack (&entries)[2],
                                                    Stack& sum) {
    DUALDYN_GPU_UNROLL
    for (int k = 0; k < 2; ++k) {
      if (k == 0 ? pair == 0 && row == 1 : pair == Reach && row == 0) continue;
      sum.at[0] += first.at[k] * entries[k].at[0];
      sum.at[1] += second.at[k] * entries[k].at[1];
    }
  }

  KOKKOS_FORCEINLINE_FUNCTION void add_terms(int number, Lane& lane) const {
    if constexpr (single) {
      pass_in_x(0, 0, number, lane, lane.lines[0]);
    } else {
      const BandTerm* next = arguments_.terms.data() + lane.task.first_term;
      DUALDYN_GPU_UNROLL
      for (int matrix = 0; matrix < most_lines; ++matrix) {
        DUALDYN_ROLLED
        for (int left = lane.task.terms >> 4 * matrix & 15; left > 0; --left) {
          const BandTerm term = *next++;
          Stack parts[2] = {};
          pass_in_x(term.slot, term.matrix_x, number, lane, parts);
          lane.lines[matrix][0].add(term.factor, parts[0]);
          lane.lines[matrix][1].add(term.factor, parts[1]);
        }
      }
    }
  }

  /// Moves the window on, and spreads the lines over it.
  KOKKOS_FORCEINLINE_FUNCTION void pass_in_z(Lane& lane) const {
    shift_window(lane);
    DUALDYN_GPU_UNROLL
    for (int matrix = 0; matrix < most_lines; ++matrix) {
      if (matrix == 0 || matrix < matrices_z_) spread(matrix, lane.lines[matrix], lane);
      lane.lines[matrix][0] = lane.lines[matrix][1] = {};
    }
  }

  KOKKOS_FORCEINLINE_FUNCTION void pass_in_x(int slot, int matrix, int number,
                                             [[maybe_unused]] const Lane& lane,
                                             Stack (&sums)[2]) const {
    const int column = column_of(number);
    const auto& row = scratch_.slots[slot][row_of(number)];
    DUALDYN_GPU_UNROLL
    for (int pair = 0; pair < pairs; ++pair) {
      const Stack entries[2] = {row[column + 2 * pair], row[column + 2 * pair + 1]};
      DUALDYN_GPU_UNROLL
      for (int i = 0; i < 2; ++i) {
        if constexpr (Layered) {
          add_pair(scratch_.x[column + i][matrix][pair], i, pair, entries, sums[i]);
        } else {
          const BandPair* const own = lane.rows_x + matrix * pairs + (i * row_length + pair);
          add_pairs(own[0], own[width * row_length], i, pair, entries, sums[i]);
        }
      }
    }
  }

  KOKKOS_FORCEINLINE_FUNCTION void spread(int matrix, const Stack (&line)[2], Lane& lane) const {
    DUALDYN_GPU_UNROLL
    for (int k = 0; k < planes * (reach_z + 1); ++k) {
      const int plane = k / (reach_z + 1);
      const int pair = k % (reach_z + 1);
      const BandPair factors = scratch_.z[plane][matrix][pair];
      DUALDYN_GPU_UNROLL
      for (int i = 0; i < 2; ++i) {
        lane.sums[i][plane + 2 * pair] += factors.at[0] * line[i].at[plane];
        if (pair < reach_z) lane.sums[i][plane + 2 * pair + 1] += factors.at[1] * line[i].at[plane];
      }
    }
  }

  KOKKOS_FORCEINLINE_FUNCTION static void shift_window(Lane& lane) {
    DUALDYN_GPU_UNROLL
    for (int k = 0; k < 2 * window; ++k) {
      double(&sums)[window] = lane.sums[k / window];
      sums[k % window] = k % window + planes < window ? sums[(k + planes) % window] : 0.0;
    }
  }

  /// The first planes of the window are complete. `depth` is their place in the tile.
  KOKKOS_FORCEINLINE_FUNCTION void finish_planes(int depth, Lane& lane) const {
    const BandTeamArguments& given = arguments_;
    bool wanted[2 * planes];
    double results[2 * planes];
    DUALDYN_GPU_UNROLL
    for (int k = 0; k < 2 * planes; ++k) {
      if constexpr (Layered) {
        wanted[k] = k % 2 < lane.columns &&
                    static_cast<unsigned>(depth + k / 2) < static_cast<unsigned>(tile_.size[2]);
        results[k] = lane.sums[k % 2][k / 2];
      } else {
        wanted[k] = k / 2 * width + k % 2 < lane.columns - depth * width;
        results[k] = lane.lines[0][k % 2].at[k / 2];
        lane.lines[0][k % 2].at[k / 2] = 0.0;
      }
    }
    const auto visit = [&](auto* field, Index first, const auto& action) {
      const decltype(field) entries[2] = {anchored(field + first),
                                          anchored(field + first) + plane_size_};
      DUALDYN_GPU_UNROLL
      for (int k = 0; k < 2 * planes; ++k) {
        if (wanted[k]) action(results[k], entries[k / 2][k % 2]);
      }
    };
    if constexpr (scaled)
      visit(given.diagonal.data(), lane.point,
            [](double& result, double scale) { result *= scale; });
    if (given.products_with_in != nullptr)
      visit(given.in.data(), lane.entry,
            [&](double result, double in) { lane.with_in += in * result; });
    if (single && given.products_with_other != nullptr)
      visit(given.other.data(), lane.entry,
            [&](double result, double other) { lane.with_other += other * result; });
    if (!single || given.accumulate) {
      visit(given.out.data(), lane.entry,
            [&](double& result, double out) { result = out + given.scale * result; });
    } else {
      DUALDYN_GPU_UNROLL
      for (int k = 0; k < 2 * planes; ++k) results[k] *= given.scale;
    }
    visit(given.out.data(), lane.entry, [](double result, double& out) { out = result; });
    if constexpr (!Layered) lane.rows_x += planes * width * row_length;
    lane.point += planes * plane_size_;
    lane.entry += planes * plane_size_;
  }

  const BandTeamArguments& arguments_;
  const Team& team_;
  Scratch& scratch_;
  const int threads_;
  Lanes<Lane, most_threads> lanes_;
  const BandTile tile_;
  const BandProgram& program_;
  const Index offset_ = program_.offset;
  const int plane_size_;
  const int matrices_z_ = program_.matrices[2];
  const int last_column_ = program_.size[0] - 1;
  const int last_plane_;
  const BandPair* const streamed_table_;
};

template <int Reach, bool Layered, BandKind Kind>
struct BandTeam {
  using Work = BandTileTeam<Reach, Layered, Kind>;

  BandTeamArguments arguments;

  KOKKOS_FUNCTION void operator()(const Team& team, Index task) const {
    Work(arguments, team, task).run(task);
  }
};

}  // namespace dualdyn
