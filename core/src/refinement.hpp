#pragma once

#include <vector>

#include <dualdyn/knot_vector.hpp>

namespace dualdyn {

/// The coefficients that a tensor-product spline on the `coarse` spaces has on the `fine` ones,
/// by degree elevation and knot insertion at once. Throws InputError if they do not contain it.
std::vector<double> refine_coefficients(const std::vector<KnotVector>& coarse,
                                        const std::vector<KnotVector>& fine,
                                        std::vector<double> coefficients);

}  // namespace dualdyn
