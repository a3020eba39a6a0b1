#pragma once

#include <vector>

#include "analysis/recovered_stresses.hpp"
#include "system/shell_results.hpp"

namespace dualdyn {

/// The state of a shell at a grid of samples in a rank's part of a patch. The space and the
/// displacement must outlive it.
class RecoveredShell {
 public:
  RecoveredShell(const Space& space, const Grid& samples, const MaterialState& state);

  /// At one of the `samples`. The material is the calling thread's own copy.
  ShellState operator()(const Index3& sample, const MaterialField& material) const;

 private:
  ShellState at_source(const Index3& at, const MaterialField& material, double* variables) const;

  const Space& space_;
  const double* displacement_;
  double step_;
  std::array<ShellSources, 2> sources_;
  SurfaceGrid surface_;
  std::vector<ShellState> states_;  // at all sources; empty without history
};

}  // namespace dualdyn
