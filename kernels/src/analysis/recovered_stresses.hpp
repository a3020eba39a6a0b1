#pragma once

#include <vector>

#include "system/stress_recovery.hpp"

namespace dualdyn {

/// All that the stresses of a time level follow from.
struct MaterialState {
  const double* displacement;  ///< on the host
  Quadrature quadrature;
  std::vector<InternalVariables> stored;
  double step;  ///< the time since those were stored
  HostMirror& mirror;
};

/// The state of a material with history or selective integration at a grid of samples in a rank's
/// part of a patch, from its quadrature points there.
class RecoveredStresses {
 public:
  RecoveredStresses(const Space& space, const Grid& samples, const MaterialState& state);

  /// At one of the `samples`. The material is the calling thread's own copy.
  ProbeStress operator()(const Index3& sample, const MaterialField& material,
                         const Point& position) const;

 private:
  struct Pass {
    Index3 size;
    std::array<std::vector<Stencil>, 3> stencils;  ///< of the samples
    std::vector<PointState> states;
  };

  std::vector<Pass> passes_;
};

}  // namespace dualdyn
