#pragma once

#include <algorithm>

#include <dualdyn/knot_vector.hpp>

namespace dualdyn {

/// What one call of a kernel needs, by count, for roofline plots. A multiply-add is two flops.
/// Flops leave out padding and the work that tiles repeat; bytes are the least that must go to and
/// from memory. Both are zero for a kernel that does not count.
struct Cost {
  double flops = 0.0;
  double bytes = 0.0;
  Index teams = 0;        ///< of a team kernel
  int scratch_bytes = 0;  ///< of each of those

  Cost& operator+=(const Cost& other) {
    flops += other.flops;
    bytes += other.bytes;
    teams += other.teams;
    scratch_bytes = std::max(scratch_bytes, other.scratch_bytes);
    return *this;
  }
};

}  // namespace dualdyn
