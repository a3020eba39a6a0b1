#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include <dualdyn/error.hpp>
#include <dualdyn/patch.hpp>

namespace dualdyn {

/// Files may give a planar patch three coordinates. Drops those beyond the dimension, which must be
/// the same for all points.
inline void drop_constant_coordinates(std::vector<Point>& points, int dimension) {
  const Point first = points.front();
  double size = 0.0;
  double bulge = 0.0;
  for (Point& point : points) {
    for (int d = 0; d < 3; ++d) {
      double& extent = d < dimension ? size : bulge;
      extent = std::max(extent, std::abs(point[d] - first[d]));
      if (d >= dimension) point[d] = 0.0;
    }
  }
  if (bulge > 1e-9 * size) {
    throw InputError(dimension == 2
                         ? "the patch is a surface that leaves the x-y plane: a shell. Only solids "
                           "and plane bodies are supported"
                         : "the patch is a curve that leaves the x axis. Only straight bars are "
                           "supported");
  }
}

}  // namespace dualdyn
