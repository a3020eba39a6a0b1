#pragma once

#include <array>
#include <vector>

#include <dualdyn/model.hpp>

#include "box.hpp"

namespace dualdyn::test {

Patch shifted(const Patch& patch, const Point& shift);

/// The same body, whose direction d is the old one axes[d], reversed if bit d of `flips` is set.
Patch reparametrised(const Patch& patch, const std::array<int, 3>& axes, int flips);

/// The unit box in so many quadratic patches, bent unless `bend` is zero. Its outline stays.
std::vector<Patch> box_of_patches(int dimension, const Index3& counts, double bend);

/// A patch of one element, cut in the middle of each of its three directions.
std::vector<Patch> octants(const Patch& patch);

/// The unit disc: a square and four sectors.
std::vector<Patch> five_patch_disc();

/// Three unit squares, of which the first touches the inner corner only in a point.
std::vector<Patch> l_shape();

/// The whole ring inner < r < 1 as one patch with a seam; u is radial. It may have no hole.
Patch closed_ring(double inner);

/// With all outer sides fixed.
Model clamped(const std::vector<Patch>& patches, const Material& material, int degree,
              Index subdivisions);

}  // namespace dualdyn::test
