#pragma once

#include <dualdyn/model.hpp>

#include "box.hpp"

namespace dualdyn {

enum class Shape {
  affine,  ///< the unit box
  curved,  ///< that box with its quadratic control net distorted, so that nothing separates
  nurbs    ///< the same with weights that do not separate either
};

/// A body of unit constants, fixed on its side u0 and released with a velocity.
struct TimingProblem {
  MaterialModel physics = MaterialModel::elastic;
  Shape shape = Shape::curved;
  int dimension = 3;
  int degree = 3;
  Index3 elements{1, 1, 1};

  /// Equal numbers of elements that give at least `dofs` unknowns.
  TimingProblem with_dofs(double dofs) const;

  Model model() const;
};

}  // namespace dualdyn
