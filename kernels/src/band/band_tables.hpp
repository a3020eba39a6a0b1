#pragma once

#include <vector>

#include "band/band_plan.hpp"
#include "runtime/memory.hpp"

namespace dualdyn {

/// The factors of a BandPlan, in the order in which its passes read them.
template <class Real>
struct BandTables {
  BandTables(const KroneckerSum& sum, const BandPlan& plan) {
    for (const BandPlan::Input& input : plan.inputs) planes.push_back(plane_table(sum, input));
    for (const BandPlan::Output& output : plan.outputs) {
      for (const BandPlan::LineTerm& line : output.lines) {
        lines.push_back(line_table(sum.matrices[0][line.matrix]));
        for (const BandPlan::RowTerm& row : line.rows) {
          rows.push_back(row_table(sum.matrices[1][row.matrix], row.factor));
        }
      }
    }
  }

  /// Per input: by plane, place in the ring of planes, and matrix.
  std::vector<std::vector<Real>> planes;
  /// Per row term: by row and tap.
  std::vector<std::vector<Real>> rows;
  /// Per line term: by register of the row, tap and lane.
  std::vector<HostArray<Real>> lines;

 private:
  /// Plane k lies at place k mod taps of the ring.
  static std::vector<Real> plane_table(const KroneckerSum& sum, const BandPlan::Input& input) {
    const Index3 shape{static_cast<Index>(input.matrices.size()), 2 * sum.reach(2) + 1,
                       sum.size()[2]};
    std::vector<Real> table(product(shape));
    for_each_index(whole(shape), [&](const Index3& at) {
      const auto [output, tap, plane] = at;
      const Index source = plane - sum.reach(2) + tap;
      table[flatten({output, (source + shape[1]) % shape[1], plane}, shape)] =
          static_cast<Real>(sum.matrices[2][input.matrices[output]](plane, source));
    });
    return table;
  }

  static std::vector<Real> row_table(const BandMatrix& matrix, double factor) {
    std::vector<Real> table;
    for_each_index(whole({2 * matrix.reach() + 1, matrix.size(), 1}), [&](const Index3& at) {
      table.push_back(static_cast<Real>(factor * matrix(at[1], at[1] - matrix.reach() + at[0])));
    });
    return table;
  }

  static HostArray<Real> line_table(const BandMatrix& matrix) {
    const Index3 shape{lanes<Real>, 2 * matrix.reach() + 1, divide_up(matrix.size(), lanes<Real>)};
    HostArray<Real> table = allocate_untouched<Real>("dualdyn::band_table", product(shape));
    for_each_index(whole(shape), [&](const Index3& at) {
      const Index row = at[2] * lanes<Real> + at[0];
      table(flatten(at, shape)) = static_cast<Real>(matrix(row, row - matrix.reach() + at[1]));
    });
    return table;
  }
};

}  // namespace dualdyn
