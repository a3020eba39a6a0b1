#pragma once

#include <array>
#include <filesystem>
#include <vector>

#include <dualdyn/patch.hpp>

namespace dualdyn {

/// Heights on a rectangular grid, or along a line, joined by straight lines.
struct HeightGrid {
  std::array<std::vector<double>, 2> axes;  ///< rising; the second is {0} for a line
  std::vector<double> heights;              ///< with x fastest; not a number where one is missing
  std::array<double, 2> margins{};          ///< how far beyond the axes the outermost heights hold

  /// Throws InputError where the grid has no height.
  double operator()(const Point& position) const;
};

/// For a body of this dimension. In 3D it is an Esri ASCII grid or a table of x, y and z, and in 2D
/// a table of x and y. Throws InputError for a file that is neither.
HeightGrid read_height_grid(const std::filesystem::path& path, int dimension);

}  // namespace dualdyn
