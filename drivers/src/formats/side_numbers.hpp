#pragma once

#include "formats/geometry_file.hpp"
#include "text/scanner.hpp"

namespace dualdyn {

/// GeoPDEs and G+Smo number the sides u = 0, u = 1, v = 0, ... from 1.
inline Side numbered_side(Index patch, Index number) {
  return {static_cast<int>((number - 1) / 2), number % 2 == 0, static_cast<int>(patch)};
}

inline Side read_side_number(Scanner& text, Index patch, int dimension) {
  return numbered_side(patch, text.integer("the number of a side", 1, 2 * dimension));
}

/// For a file without boundary records: makes each side of a single patch a boundary.
inline void number_sides_of_single_patch(GeometryFile& file) {
  if (file.patches.size() != 1) return;
  for (int number = 1; number <= 2 * file.patches.front().dimension(); ++number) {
    file.boundaries[number] = {numbered_side(0, number)};
  }
}

}  // namespace dualdyn
