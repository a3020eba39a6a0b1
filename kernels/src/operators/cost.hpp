#pragma once

namespace dualdyn {

/// What one call of a kernel needs, by count, for roofline plots. A multiply-add is two flops.
/// Flops leave out padding and the work that tiles repeat; bytes are the least that must go to and
/// from memory. Both are zero for a kernel that does not count.
struct Cost {
  double flops = 0.0;
  double bytes = 0.0;
};

}  // namespace dualdyn
