#pragma once

#include <string>
#include <vector>

#include "space.hpp"

namespace dualdyn {

/// The coefficients, over side_box, with which a whole patch interpolates a function at the
/// Greville points of a side. Those on an edge depend on that edge alone, so neighbouring sides and
/// patches agree there. Throws InputError for `key` where the function is not finite.
std::vector<double> interpolate_on_side(const Space& space, const Side& side,
                                        const Function& function, const std::string& key);

}  // namespace dualdyn
