#pragma once

#include <vector>

#include "domain.hpp"
#include "shells/hinge_kernel.hpp"
#include "shells/shell_interior.hpp"

namespace dualdyn {

/// The points of the hinges at which this rank has a leaf, as the HingeKernel takes them. They are
/// the patches' own quadrature points along the edge.
struct HingePoints {
  /// Tells the interior which of its points are lifted.
  HingePoints(const Domain& domain, Quadrature quadrature, ShellInterior& interior);

  std::vector<Index> first_leaves{0};
  std::vector<LeafPoint> leaves;
  std::vector<LeafShape> shapes;
  std::vector<LeafLift> lifts;
  std::vector<Index> control_points;
  std::vector<Index> first_sources{0};
  std::vector<LeafShape> sources;
  std::vector<Joint> sharing;  ///< per point, with only the other ranks that have a leaf there
  int most_leaves = 0;         ///< of any hinge of any rank

 private:
  class Leaf;

  void add_point(const Domain& domain, const std::vector<Leaf>& all, Index point,
                 ShellInterior& interior);
  void list_sources();
};

}  // namespace dualdyn
