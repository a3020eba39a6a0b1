#pragma once

#include <vector>

#include <dualdyn/patch.hpp>

#include "box.hpp"

namespace dualdyn {

/// A box of the coefficients that a tensor-product spline on the `coarse` spaces has on the `fine`
/// ones, by degree elevation and knot insertion at once. Throws InputError if they do not contain
/// it.
std::vector<double> refine_coefficients(const std::vector<KnotVector>& coarse,
                                        const std::vector<KnotVector>& fine,
                                        std::vector<double> coefficients, const Box& wanted);

struct ControlNet {
  std::vector<Point> points;
  std::vector<double> weights;  ///< empty for a B-spline
};

/// The same for a patch.
ControlNet refine_net(const Patch& patch, const std::vector<KnotVector>& fine, const Box& wanted);

}  // namespace dualdyn
