#pragma once

#include <vector>

#include "band_matrix.hpp"

namespace dualdyn {

/// x[row] ← f₀ x[row] + f₁ x[begin] + … + f_count x[begin + count - 1], for a line x of a field.
struct RowUpdate {
  int row;
  int begin;
  int count;
};

/// A product or a solve with a symmetric positive definite band matrix A = L D Lᵀ, as updates that
/// are done in place, one after the other. Zeros at the ends of the band are left out, so a matrix
/// that is wide only in its corners costs little more than a narrow one.
struct LineProgram {
  std::vector<RowUpdate> updates;
  std::vector<double> factors;  ///< count + 1 for each update
  /// The updates are two sweeps, each of which reads to one side. A solve reads the sweep's own
  /// results, and a product what it was given.
  std::size_t first_sweep = 0;  ///< its number of updates
  bool solves = false;
};

/// x ← A x. Throws NumericalError unless A is positive definite, as does the next.
LineProgram product_program(const BandMatrix& matrix);

/// x ← A⁻¹ x. The `fixed` rows of A must be those of the identity, and their entries become zero.
LineProgram solve_program(const BandMatrix& matrix, const std::vector<Index>& fixed = {});

/// Gives a matrix the rows and columns of the identity from `begin` to `end`.
void decouple(BandMatrix& matrix, Index begin, Index end);

/// The rows and columns from `begin` to `end`.
BandMatrix principal_part(const BandMatrix& matrix, Index begin, Index end);

}  // namespace dualdyn
