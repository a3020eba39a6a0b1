#pragma once

#include <vector>

#include "box.hpp"

namespace dualdyn {

/// Which of the processes that share a model this one is.
struct Share {
  int rank = 0;
  int ranks = 1;
};

/// A box of one patch's elements.
struct Part {
  int patch = 0;
  Box elements;
  double cost = 1.0;  ///< of each element
};

/// Assigns whole patches, and boxes of them, to the ranks by recursive bisection of their cost.
/// Each rank gets at least one element, and at most one box of a patch; its parts keep their order.
/// Throws InputError if there are fewer elements than ranks.
std::vector<std::vector<Part>> partition(const std::vector<Part>& patches, int ranks);

}  // namespace dualdyn
