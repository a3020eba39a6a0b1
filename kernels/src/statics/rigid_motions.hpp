#pragma once

#include <map>
#include <string>

#include "domain.hpp"

namespace dualdyn {

struct FreeMotions {
  int count = 0;
  std::string axes;  ///< along which the body can slide, such as "xz"
};

/// The rigid motions that the supports leave free to each body, by the body's lowest patch.
std::map<int, FreeMotions> free_rigid_motions(const Domain& domain);

/// Their number in all.
int rigid_mode_count(const Domain& domain);

}  // namespace dualdyn
