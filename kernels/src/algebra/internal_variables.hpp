#pragma once

#include <cmath>
#include <functional>

#include "runtime/memory.hpp"
#include "space.hpp"

namespace dualdyn {

/// How a law with history gets from its stored variables to the displacement at hand.
///
/// Evaluating never changes them unless it `advances`, which only the start and the steps of the
/// integrator do. So nothing else can change a run.
struct Increment {
  double step = HUGE_VAL;  ///< the time since they were stored; without an end, no rate counts
  bool advances = false;
};

/// Where one pass of the internal force keeps the history of one patch.
struct InternalVariables {
  const Space* space;
  Grid grid;
  int count;  ///< per point
  Array<double> numbers;

  /// Among the numbers, of a variable at a point of the grid. Those of a point lie evenly apart.
  std::function<Index(const Index3& point, int variable)> place;

  /// Calls visit(point, position) for all of the grid.
  template <class Visit>
  void for_each_point(const Visit& visit) const {
    GridMap map(space->patch(), grid.geometry, whole(grid.size()));
    for_each_index(whole(grid.size()), [&](const Index3& at) { visit(at, map(at).position); });
  }
};

}  // namespace dualdyn
