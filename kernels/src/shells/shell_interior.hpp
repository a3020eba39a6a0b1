#pragma once

#include <memory>
#include <vector>

#include "algebra/operator.hpp"
#include "runtime/executor.hpp"

namespace dualdyn {

/// The internal force of a shell's patches, without that of its hinges. A quadrature point beside
/// one takes the curvature that it adds, and gives back its moment.
class ShellInterior : public Operator {
 public:
  /// During set-up: where one of the LiftEntries of a point of a space's grid will lie among the
  /// lifts. A curvature there is the covariant one, times the weight function.
  virtual Index place_lift(const Space& space, const Index3& at, int entry) = 0;

  /// Ends that set-up. They begin as zeros.
  virtual Array<double> make_lifts() = 0;
};

/// By sum factorisation, in the schedule of the executor. No grid may be empty.
std::unique_ptr<ShellInterior> make_shell_tiles(const Executor& executor,
                                                const std::vector<PatchGrid>& grids);

/// How many numbers those store at each point.
int shell_point_numbers(const MaterialField& material, bool rational);

}  // namespace dualdyn
