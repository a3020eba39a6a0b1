#pragma once

#include <array>
#include <vector>

#include "space.hpp"
#include "topology.hpp"

namespace dualdyn {

/// A control point, counted from the corner of its patch.
struct Place {
  int patch = 0;
  Index3 at{};
};

/// Control points that are stored more than once, though they are one unknown.
struct Joint {
  std::vector<Place> places;    ///< all of them, by patch and then as a field has them
  std::vector<Index> copies;    ///< those that this rank stores, as points of its fields
  std::vector<int> ranks;       ///< the other ranks that store any, rising
  std::array<bool, 3> fixed{};  ///< per component: whether a support holds any
};

/// The joints that reach into any of the `spaces`, by their first places. `patches` are whole. The
/// lists `copies` and `ranks` are left empty.
std::vector<Joint> find_joints(const std::vector<Space>& patches, const std::vector<Space>& spaces,
                               const Topology& topology);

}  // namespace dualdyn
