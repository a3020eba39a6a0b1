#pragma once

#include <vector>

#include <dualdyn/solver.hpp>

// The problems of impact that have closed forms or published values.

namespace dualdyn::studies {

/// A model with the time to run it for.
struct Impact {
  Model model;
  double end;
};

/// A bar with L = c = 1 that strikes a wall at `bar_speed`.
inline constexpr double bar_speed = 0.01;
Impact bar_on_wall(int degree, Index elements);

/// A quarter of a ball with the radius, density and Young's modulus 1, that strikes a wall at a
/// two-thousandth of its wave speed. The elements grow away from the place of contact, which
/// about 2.5 · `level` of them cross.
Impact ball_on_wall(int degree, Index level);
double hertz_duration();

/// Taylor's rods and the necking bar, as their examples have them, with 2 · `level` elements along
/// the radius. The probes lie along the outline, from the foot or the neck to the other end.
Impact copper_rod(int degree, Index level);
Impact steel_rod(int degree, Index level);
Impact necking_bar(int degree, Index level);

/// What a run has shown.
struct ImpactResult {
  double duration = 0.0;       ///< from the first force of the first reaction to its last
  double impulse = 0.0;        ///< of that reaction, along the last axis
  std::vector<Point> outline;  ///< the probes' displacements at the end
  double energy_error = 0.0;
  double seconds = 0.0;  ///< with set-up
  Index dofs = 0;
  Index steps = 0;
};

ImpactResult run_impact(const Impact& impact);

}  // namespace dualdyn::studies
