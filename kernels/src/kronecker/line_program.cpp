#include "kronecker/line_program.hpp"

#include <algorithm>

namespace dualdyn {
namespace {

/// Appends x[row] ← own · x[row] + Σ factor(k) x[k], for begin <= k < end.
template <class Factor>
void add_update(LineProgram& program, Index row, double own, Index begin, Index end,
                const Factor& factor) {
  while (begin < end && factor(begin) == 0.0) ++begin;
  while (begin < end && factor(end - 1) == 0.0) --end;
  if (begin == end && own == 1.0) return;
  program.updates.push_back(
      {static_cast<int>(row), static_cast<int>(begin), static_cast<int>(end - begin)});
  program.factors.push_back(own);
  for (Index k = begin; k < end; ++k) program.factors.push_back(factor(k));
}

}  // namespace

LineProgram product_program(const BandMatrix& matrix) {
  const BandFactors factored(matrix);
  const BandMatrix& lower = factored.entries();  // with 1 / D on its diagonal
  LineProgram program;
  for (Index row = 0; row < lower.size(); ++row) {
    const double pivot = 1 / lower(row, row);
    add_update(program, row, pivot, row + 1, lower.end(row),
               [&](Index k) { return pivot * lower(k, row); });
  }
  program.first_sweep = program.updates.size();
  for (Index row = lower.size() - 1; row >= 0; --row)
    add_update(program, row, 1.0, lower.begin(row), row, [&](Index k) { return lower(row, k); });
  return program;
}

LineProgram solve_program(const BandMatrix& matrix, const std::vector<Index>& fixed) {
  const BandFactors factored(matrix);
  const BandMatrix& lower = factored.entries();
  LineProgram program;
  for (Index row = 0; row < lower.size(); ++row)
    add_update(program, row, 1.0, lower.begin(row), row, [&](Index k) { return -lower(row, k); });
  program.first_sweep = program.updates.size();
  program.solves = true;
  for (Index row = lower.size() - 1; row >= 0; --row) {
    const bool is_fixed = std::find(fixed.begin(), fixed.end(), row) != fixed.end();
    add_update(program, row, is_fixed ? 0.0 : lower(row, row), row + 1, lower.end(row),
               [&](Index k) { return -lower(k, row); });
  }
  return program;
}

void decouple(BandMatrix& matrix, Index begin, Index end) {
  for (Index row = begin; row < end; ++row) {
    for (Index other = matrix.begin(row); other < matrix.end(row); ++other)
      matrix.at(row, other) = matrix.at(other, row) = other == row ? 1.0 : 0.0;
  }
}

BandMatrix principal_part(const BandMatrix& matrix, Index begin, Index end) {
  BandMatrix part(end - begin, matrix.reach());
  for (Index row = 0; row < part.size(); ++row) {
    for (Index column = part.begin(row); column < part.end(row); ++column)
      part.at(row, column) = matrix(begin + row, begin + column);
  }
  return part;
}

}  // namespace dualdyn
