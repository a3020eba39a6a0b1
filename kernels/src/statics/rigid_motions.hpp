#pragma once

#include <map>

#include "domain.hpp"

namespace dualdyn {

/// How many rigid motions the supports leave free to each body, by the body's lowest patch.
std::map<int, int> free_rigid_motions(const Domain& domain);

/// Their sum.
int rigid_mode_count(const Domain& domain);

}  // namespace dualdyn
