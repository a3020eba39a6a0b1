#pragma once

#include <string>

#include <dualdyn/model.hpp>

#include "box.hpp"
#include "case/names.hpp"

namespace dualdyn {

enum class Shape {
  affine,  ///< the unit box
  curved,  ///< that box with its quadratic control net distorted, so that nothing separates
  nurbs,   ///< the same with weights that do not separate either
  shell,   ///< a curved square that is bent out of its plane, and a tenth as thick as an element is
           ///< wide
  nurbs_shell
};

inline Names<Shape> shape_names() {
  return {{"curved", Shape::curved},
          {"nurbs", Shape::nurbs},
          {"affine", Shape::affine},
          {"shell", Shape::shell},
          {"nurbs-shell", Shape::nurbs_shell}};
}

/// A body of unit constants, fixed on its side u0 and released with a velocity. A shell has
/// dimension 2, and is clamped there.
struct TimingProblem {
  MaterialModel physics = MaterialModel::elastic;
  Shape shape = Shape::curved;
  int dimension = 3;
  int degree = 3;
  Index3 elements{1, 1, 1};

  bool is_shell() const { return shape == Shape::shell || shape == Shape::nurbs_shell; }

  /// Equal numbers of elements that give at least `dofs` unknowns.
  TimingProblem with_dofs(double dofs) const;

  /// Such as "4x4x2000".
  std::string size_name() const;

  Model model() const;
};

}  // namespace dualdyn
