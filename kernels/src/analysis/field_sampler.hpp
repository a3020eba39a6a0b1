#pragma once

#include <optional>
#include <vector>

#include "analysis/recovered_stresses.hpp"

namespace dualdyn {

/// Evaluates fields of the host on one patch for pictures, on a grid that cuts each element evenly
/// and lies on the true geometry. Results list the points with the first direction fastest. The
/// space must outlive it.
class FieldSampler {
 public:
  /// At least `parts` per element and direction, and `intervals` along the patch. With a side,
  /// the grid lies on that alone, and is empty if the space does not reach it.
  FieldSampler(const Space& space, Index parts, Index intervals = 0,
               const std::optional<Side>& side = {});

  int patch() const { return space_.number(); }
  Index3 size() const { return grid_.size(); }

  /// Three numbers per point.
  std::vector<double> positions() const;

  /// One number per point for a scalar field, and else three.
  static int value_size(const Space& space) { return space.components() == 1 ? 1 : 3; }
  std::vector<double> values(const double* field) const;

  /// Cauchy's stress per point: xx, yy, zz, xy, yz, xz; or for a scalar field modulus times
  /// gradient, which in 1D is one number.
  static int stress_size(const Space& space) {
    return space.components() > 1 ? 6 : space.dimension() > 1 ? 3 : 1;
  }
  std::vector<double> stresses(const double* displacement) const;

  /// The angle of the linear theory, |curl u| / 2, that a quarter of the points reach. The largest
  /// one could be of any size beside a collapsed edge.
  double rotation(const double* displacement) const;

  /// The members of a ProbeStress per point: six stresses, and then three numbers.
  static constexpr int state_size = 9;
  std::vector<double> states(const MaterialState& state) const;

  /// The same for a shell, and then the members of a ShellStress.
  static constexpr int shell_state_size = state_size + 18;
  std::vector<double> shell_states(const MaterialState& state) const;

 private:
  const Space& space_;
  Grid grid_;
  Grid inner_grid_;  // a hair inside the boundary, on which det J or a modulus may vanish
};

}  // namespace dualdyn
