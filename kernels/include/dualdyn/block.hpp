#pragma once

#include <array>
#include <vector>

#include <dualdyn/patch.hpp>

namespace dualdyn {

/// A box of one patch's control points, as it lies in a Field: its first direction runs fastest.
/// On one rank it is the whole patch.
struct Block {
  int patch = 0;
  Index offset = 0;               ///< of its first point, in each component
  std::vector<KnotVector> knots;  ///< of the whole refined patch
  /// It holds begin <= i < end of the patch. Those outside the owned box are another rank's too.
  std::array<Index, 3> begin{};
  std::array<Index, 3> end{};
  std::array<Index, 3> owned_begin{};
  std::array<Index, 3> owned_end{};
  std::vector<Point> control_points;
  std::vector<double> weights;  ///< empty for a B-spline
};

}  // namespace dualdyn
