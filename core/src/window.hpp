#pragma once

#include <array>
#include <cmath>
#include <vector>

#include <dualdyn/patch.hpp>

#include "box.hpp"

namespace dualdyn {

/// What one rank has of a patch. The boxes count from the patch's own corner.
struct Window {
  Box elements;  ///< those that it integrates over
  Box owned;     ///< the control points whose rows of a band matrix it finds
  Box stored;    ///< those, and a halo of ghosts as deep as the degree
  /// The elements' parameters, from <= x < to. They are infinite at the ends of the patch.
  Point from{-HUGE_VAL, -HUGE_VAL, -HUGE_VAL};
  Point to{HUGE_VAL, HUGE_VAL, HUGE_VAL};
};

/// Finds the windows of a patch. Boxes of elements that tile it give owned boxes that do.
class Windows {
 public:
  /// The knots must outlive this.
  explicit Windows(const std::vector<KnotVector>& knots);

  Box all_elements() const;
  Window operator()(const Box& elements) const;

 private:
  const std::vector<KnotVector>& knots_;
  std::array<std::vector<Index>, 3> firsts_;  // per element: its first function
};

}  // namespace dualdyn
