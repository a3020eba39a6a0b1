#pragma once

#include <optional>

#include <dualdyn/model.hpp>

namespace dualdyn {

/// How well the splines have followed the heights that were asked for.
struct TerrainFit {
  double relief = 0.0;  ///< from the lowest height to the highest
  double misfit = 0.0;  ///< the largest difference
  Point worst{};        ///< where that is
};

/// Moves the upper side of a box's last direction to `height`, which is asked for at the places of
/// the flat side. The model's patches must be the cells of that box, in 2D or 3D.
///
/// The top is the least-squares fit on the knots of the solution, which every cell gets along it.
/// Only the uppermost cells change their shape. With an `element_size`, they get the elements that
/// their deepest column needs. Throws InputError if the top does not stay above their bottom.
TerrainFit shape_top(const Function& height, std::optional<double> element_size, Model& model);

}  // namespace dualdyn
