#pragma once

#include <optional>

#include <dualdyn/time_stepping.hpp>

#include "system/stress_recovery.hpp"
#include "textbook_shell.hpp"

// An elastic shell has its stresses at any place. A plastic one has them only at its quadrature
// points, and results take them from there, along straight lines in each direction.

namespace dualdyn {

/// What is interpolated. The tensors are in space, and the faces are the bottom and the top.
struct ShellState {
  std::array<double, 6> force{};
  std::array<double, 6> moment{};
  std::array<std::array<double, 6>, 2> faces{};
  double plastic_strain = 0.0;
  double plastic_work = 0.0;

  /// The largest equivalent stress on a face at the points that were added.
  double most_equivalent = 0.0;

  void add(double weight, const ShellState& other);
};

/// After a step of this length from the stored `variables`, which it overwrites. The material is
/// the calling thread's own copy.
ShellState shell_state_at(const Space& space, const MaterialField& material,
                          const SurfacePoint& point, const SurfaceJet& displacement, double step,
                          double* variables);

/// Beyond the outermost points the lines go on, but never past the stresses of those.
void shell_results(const ShellState& state, const MaterialField& material, ProbeStress& stress,
                   ShellStress& shell);

/// In a corner whose tangents are parallel the curvature has no value. For a point there of an
/// elastic shell, this is the middle of its element.
std::optional<std::array<double, 2>> out_of_flat_corner(const Space& space,
                                                        const SurfacePoint& point,
                                                        const std::array<double, 2>& parameter);

/// The parameters in one direction from which results take their states.
struct ShellSources {
  /// `rule` is that of the internal force.
  ShellSources(const Space& space, int direction, const Rule& rule,
               const std::vector<double>& wanted);

  std::vector<double> parameters;
  std::vector<Stencil> stencils;  ///< for each that is wanted
};

}  // namespace dualdyn
