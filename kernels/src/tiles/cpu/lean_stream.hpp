#pragma once

#include <vector>

#include "bspline.hpp"

namespace dualdyn::lean {

/// One term of a contraction: a basis function at a point, and where the other factor lies.
struct Term {
  double value;
  double slope;
  Index offset;  ///< in registers
};

/// The plan for walking through a run of quadrature points in one direction, a chunk at a time.
///
/// Both contractions gather: a point sums over its functions, and a function over its points, once
/// the last of them is done. So each sum stays in registers and is stored once. Functions and
/// points lie in slots that are used again as soon as they are free, which keeps the buffers in the
/// cache.
struct Stream {
  /// Where a chunk ends. Functions and points count from the first of the run.
  struct Chunk {
    int points;
    int entered;   ///< the functions that its points need
    int finished;  ///< those that no later point needs
  };

  /// The pitches are the registers in a slot. With `reuses_functions` false, function i has slot i.
  Stream(const BasisTable& basis, Index begin, Index end, Index chunk_points, Index function_pitch,
         Index point_pitch, bool reuses_functions);

  int order;
  Index first_function;
  int functions;
  std::vector<Chunk> chunks;            ///< after a first one of zeros
  std::vector<Index> function_offsets;  ///< of their slots
  std::vector<Index> point_offsets;
  Index function_registers = 0;  ///< the sizes of the two buffers
  Index point_registers = 0;
  std::vector<Term> by_point;     ///< `order` for each point
  std::vector<Term> by_function;  ///< from `function_starts` on
  std::vector<int> function_starts;
};

}  // namespace dualdyn::lean
