#pragma once

#include <vector>

#include "kronecker/band_plan.hpp"
#include "kronecker/cpu/band_passes.hpp"
#include "runtime/memory.hpp"

namespace dualdyn::band {

/// The entries entry(row, column) of a band matrix: by register of its rows, tap and lane.
template <class Entry>
HostArray<double> line_table(Index size, Index reach, const Entry& entry) {
  const Index3 shape{width, 2 * reach + 1, divide_up(size, width)};
  HostArray<double> table = allocate_on_host<double>("dualdyn::band_table", product(shape));
  for_each_host_task("dualdyn::band_table", divide_up(shape[2], 1024), [&](Index task, int) {
    for_each_index(
        {{0, 0, task * 1024}, {shape[0], shape[1], std::min(shape[2], (task + 1) * 1024)}},
        [&](const Index3& at) {
          const Index row = at[2] * width + at[0];
          table(flatten(at, shape)) = entry(row, row - reach + at[1]);
        });
  });
  return table;
}

/// The factors of a BandPlan, in the order in which its passes read them.
struct Tables {
  Tables(const KroneckerSum& sum, const BandPlan& plan) {
    for (const BandPlan::Input& input : plan.inputs) planes.push_back(plane_table(sum, input));
    for (const BandPlan::Output& output : plan.outputs) {
      for (const BandPlan::LineTerm& line : output.lines) {
        const BandMatrix& matrix = sum.matrices[0][line.matrix];
        lines.push_back(line_table(matrix.size(), matrix.reach(), matrix));
        for (const BandPlan::RowTerm& row : line.rows)
          rows.push_back(row_table(sum.matrices[1][row.matrix], row.factor));
      }
    }
  }

  /// Per input: by plane, place in the ring of planes, and matrix.
  std::vector<std::vector<double>> planes;
  /// Per row term: by group of rows, row that it reads, and row of the group.
  std::vector<std::vector<double>> rows;
  /// Per line term.
  std::vector<HostArray<double>> lines;

 private:
  /// Plane k lies at place k mod taps of the ring.
  static std::vector<double> plane_table(const KroneckerSum& sum, const BandPlan::Input& input) {
    const Index3 shape{static_cast<Index>(input.matrices.size()), 2 * sum.reach(2) + 1,
                       sum.size()[2]};
    std::vector<double> table(product(shape));
    for_each_index(whole(shape), [&](const Index3& at) {
      const auto [output, tap, plane] = at;
      const Index source = plane - sum.reach(2) + tap;
      table[flatten({output, (source + shape[1]) % shape[1], plane}, shape)] =
          sum.matrices[2][input.matrices[output]](plane, source);
    });
    return table;
  }

  static std::vector<double> row_table(const BandMatrix& matrix, double factor) {
    std::vector<double> table;
    for_each_index(
        whole({row_group, 2 * matrix.reach() + row_group, divide_up(matrix.size(), row_group)}),
        [&](const Index3& at) {
          const Index first = at[2] * row_group;
          table.push_back(factor * matrix(first + at[0], first - matrix.reach() + at[1]));
        });
    return table;
  }
};

}  // namespace dualdyn::band
