#pragma once

#include <array>

#include "geometry.hpp"
#include "variation.hpp"

namespace dualdyn {

/// A box of a patch's parameters, in the units of its knots. It is flat in the directions beyond
/// the dimension, and across a side.
struct Cell {
  Point from{};
  Point to{};

  double width(int direction) const { return to[direction] - from[direction]; }
  double at(int direction, double fraction) const {
    return from[direction] + fraction * width(direction);
  }

  std::array<Cell, 2> halves(int direction, double fraction = 0.5) const {
    std::array<Cell, 2> parts{*this, *this};
    parts[0].to[direction] = parts[1].from[direction] = at(direction, fraction);
    return parts;
  }

  /// Without this fraction of its width at each end.
  Cell inset(double fraction) const {
    return {{at(0, fraction), at(1, fraction), at(2, fraction)},
            {at(0, 1 - fraction), at(1, 1 - fraction), at(2, 1 - fraction)}};
  }

  /// Its share of a cell that holds it.
  double share_of(const Cell& outer) const {
    double share = 1.0;
    for (int d = 0; d < 3; ++d) share *= outer.width(d) > 0.0 ? width(d) / outer.width(d) : 1.0;
    return share;
  }
};

/// A box around the image of a cell. Within one span it is that of the cell's own Bézier points.
Extent extent_of(const Patch& patch, const Cell& cell);

/// What the components of a field may do on a cell: the largest magnitude that one of them is sure
/// to have, the widest range above that, and the roughness of all. A function without bounds counts
/// as smooth, and as anything from 0 to 1.
Variation variation_on(const VectorFunction& field, const Patch& patch, const Cell& cell);

}  // namespace dualdyn
