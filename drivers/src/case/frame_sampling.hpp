#pragma once

#include <vector>

#include <dualdyn/model.hpp>

namespace dualdyn {

/// How finely frames cut a patch, in each direction.
struct FrameSampling {
  Index parts = 1;      ///< of each element, at least
  Index intervals = 0;  ///< along the patch, at least
};

/// The points of a frame, on the whole body or on these sides alone.
double frame_points(const Model& model, const std::vector<Side>& sides, FrameSampling sampling);

/// Fine enough for curved shapes, and for the waves within an element as far as frames stay small.
FrameSampling default_sampling(const Model& model, const std::vector<Side>& sides);

}  // namespace dualdyn
