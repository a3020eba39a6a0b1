#pragma once

#include "runtime/team.hpp"

namespace dualdyn {

/// A BandPlan on one patch, as the device reads it. Its lists are ranges of those in BandTeam.
struct BandProgram {
  Index offset = 0;  ///< of the patch in a field
  int size[3] = {};
  int reach[3] = {};
  int inputs[2] = {};
  int lines[2] = {};
  int outputs[2] = {};
  int slots = 0;
};

/// Applies band programs with a team per tile. For each plane of its tile a team takes the pass
/// across the planes straight from the field, for the tile and its halo; then the pass across the
/// rows in scratch memory; then the one along them, with both scalings and the update.
struct BandTeam {
  static constexpr int most_slots_per_input = 4;

  /// A matrix is where it begins in `matrices`, which holds each diagonal in one piece.
  struct Input {
    int component;
    int first_slot;
    int slots;
    Index matrix[most_slots_per_input];
  };
  struct RowTerm {
    double factor;
    Index matrix;
    int slot;
  };
  struct Line {
    Index matrix;
    int rows[2];
  };
  struct Output {
    int component;
    int lines[2];
  };
  struct Tile {
    int program;
    int begin[3];
    int size[3];
  };

  Span<const BandProgram> programs;
  Span<const Input> inputs;
  Span<const RowTerm> row_terms;
  Span<const Line> lines;
  Span<const Output> outputs;
  Span<const double> matrices;
  Span<const Tile> tiles;
  Index field_points = 0;
  int scratch_size = 0;

  Span<const double> in;
  Span<double> out;
  Span<const double> diagonal;  ///< empty for ones
  Span<const double> other;
  double scale = 1.0;
  bool accumulate = false;
  double* products_with_in = nullptr;  ///< per tile
  double* products_with_other = nullptr;

  KOKKOS_FUNCTION void operator()(const Team& team, Index task) const {
    Work work(*this, team, tiles(task));
    DUALDYN_ROLLED
    for (int k = work.tile.begin[2]; k < work.tile.begin[2] + work.tile.size[2]; ++k) {
      across_planes(team, work, k);
      team.barrier();
      across_rows(team, work);
      team.barrier();
      along_rows(team, work, k);
    }
    const auto deliver = [&](double* terms, double own) {
      if (terms == nullptr) return;
      const double sum = team.sum(own);
      if (team.leads()) terms[task] = sum;
    };
    deliver(products_with_in, work.with_in);
    deliver(products_with_other, work.with_other);
  }

 private:
  /// The indices within `reach` of begin <= i < end, inside the patch.
  struct Range {
    int begin;
    int end;

    KOKKOS_FORCEINLINE_FUNCTION Range(const BandProgram& program, int d, int first, int count)
        : begin(first > program.reach[d] ? first - program.reach[d] : 0),
          end(first + count + program.reach[d] < program.size[d] ? first + count + program.reach[d]
                                                                 : program.size[d]) {}
    KOKKOS_FORCEINLINE_FUNCTION int size() const { return end - begin; }
  };

  struct Work {
    KOKKOS_FORCEINLINE_FUNCTION Work(const BandTeam& kernel, const Team& team, const Tile& own)
        : tile(own),
          program(kernel.programs(own.program)),
          x(program, 0, own.begin[0], own.size[0]),
          y(program, 1, own.begin[1], own.size[1]),
          slots(team.scratch<double>(kernel.scratch_size), program.slots * x.size() * y.size()),
          rows(slots.data() + slots.size(),
               (program.lines[1] - program.lines[0]) * x.size() * own.size[1]) {}

    const Tile tile;
    const BandProgram program;
    Range x;  // the halo
    Range y;
    Span<double> slots;
    Span<double> rows;
    double with_in = 0.0;
    double with_other = 0.0;
  };

  KOKKOS_FORCEINLINE_FUNCTION double entry(const BandProgram& program, int d, Index matrix, int row,
                                           int column) const {
    return matrices(matrix + Index{column - row + program.reach[d]} * program.size[d] + row);
  }

  KOKKOS_FORCEINLINE_FUNCTION static Index point_at(const BandProgram& program, int i, int j,
                                                    int k) {
    return program.offset + i + program.size[0] * (j + Index{program.size[1]} * k);
  }

  KOKKOS_FORCEINLINE_FUNCTION void across_planes(const Team& team, const Work& work, int k) const {
    const BandProgram& program = work.program;
    const int size = work.x.size() * work.y.size();
    const RowSplit split(work.x.size());
    const Range z(program, 2, k, 1);
    DUALDYN_ROLLED
    for (int n = program.inputs[0]; n < program.inputs[1]; ++n) {
      const Input input = inputs(n);
      team.for_each(size, [&](int i) {
        double sums[most_slots_per_input] = {};
        DUALDYN_ROLLED
        for (int plane = z.begin; plane < z.end; ++plane) {
          const Index point =
              point_at(program, work.x.begin + split.place(i), work.y.begin + split.row(i), plane);
          double value = in(input.component * field_points + point);
          if (diagonal.size() > 0) value *= diagonal(point);
          DUALDYN_UNROLL
          for (int s = 0; s < most_slots_per_input; ++s) {
            if (s < input.slots) sums[s] += entry(program, 2, input.matrix[s], k, plane) * value;
          }
        }
        DUALDYN_UNROLL
        for (int s = 0; s < most_slots_per_input; ++s) {
          if (s < input.slots) work.slots((input.first_slot + s) * size + i) = sums[s];
        }
      });
    }
  }

  KOKKOS_FORCEINLINE_FUNCTION void across_rows(const Team& team, const Work& work) const {
    const BandProgram& program = work.program;
    const int size = work.x.size() * work.tile.size[1];
    const RowSplit split(work.x.size());
    team.for_each(size, [&](int i) {
      const int row = work.tile.begin[1] + split.row(i);
      const Range y(program, 1, row, 1);
      DUALDYN_ROLLED
      for (int line = program.lines[0]; line < program.lines[1]; ++line) {
        double sum = 0.0;
        DUALDYN_ROLLED
        for (int n = lines(line).rows[0]; n < lines(line).rows[1]; ++n) {
          const RowTerm term = row_terms(n);
          const int first =
              (term.slot * work.y.size() - work.y.begin) * work.x.size() + split.place(i);
          double part = 0.0;
          DUALDYN_ROLLED
          for (int j = y.begin; j < y.end; ++j)
            part += entry(program, 1, term.matrix, row, j) * work.slots(first + j * work.x.size());
          sum += term.factor * part;
        }
        work.rows((line - program.lines[0]) * size + i) = sum;
      }
    });
  }

  KOKKOS_FORCEINLINE_FUNCTION void along_rows(const Team& team, Work& work, int k) const {
    const BandProgram& program = work.program;
    const Tile& tile = work.tile;
    const RowSplit split(tile.size[0]);
    team.for_each(tile.size[0] * tile.size[1], [&](int i) {
      const int column = tile.begin[0] + split.place(i);
      const Range x(program, 0, column, 1);
      const Index point = point_at(program, column, tile.begin[1] + split.row(i), k);
      DUALDYN_ROLLED
      for (int n = program.outputs[0]; n < program.outputs[1]; ++n) {
        const Output output = outputs(n);
        double sum = 0.0;
        DUALDYN_ROLLED
        for (int line = output.lines[0]; line < output.lines[1]; ++line) {
          const Index matrix = lines(line).matrix;
          const int first =
              ((line - program.lines[0]) * tile.size[1] + split.row(i)) * work.x.size() -
              work.x.begin;
          DUALDYN_ROLLED
          for (int j = x.begin; j < x.end; ++j)
            sum += entry(program, 0, matrix, column, j) * work.rows(first + j);
        }
        if (diagonal.size() > 0) sum *= diagonal(point);
        const Index at = output.component * field_points + point;
        out(at) = (accumulate ? out(at) : 0.0) + scale * sum;
        if (products_with_in != nullptr) work.with_in += in(at)*sum;
        if (products_with_other != nullptr) work.with_other += other(at) * sum;
      }
    });
  }
};

}  // namespace dualdyn
