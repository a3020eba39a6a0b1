#pragma once

#include <optional>
#include <vector>

#include <dualdyn/patch.hpp>

namespace dualdyn {

enum class TimeScheme {
  cdm,   ///< central differences
  cdm4,  ///< the same with the modified equation's term, of order 4; linear and undamped only
  rk4,   ///< the classical Runge-Kutta method; linear, and with mass damping only
  /// As cdm4, with that term in the inverse mass. It takes mass damping, and the correction of
  /// Mass::inverse_gram costs it no further pass over the quadrature points.
  cdm4_mass
};

struct TimeStepping {
  /// If absent, 0.9 of the critical step (0.75 for nonlinear solids), and at most 0.2 /
  /// damping.mass. One above the critical step is an InputError. It is shortened while a nonlinear
  /// solid is stiffer than at rest.
  std::optional<double> step{};
  /// If given, the step is shortened so that a whole number of them ends here.
  std::optional<double> end{};
  /// The energies are found, and the run is checked, at each multiple of this many steps.
  Index energy_interval = 10;
  TimeScheme integrator = TimeScheme::cdm;
};

/// The integrator's discrete energies. For all but rk4, and with a symmetric mass, their balance
/// holds to round-off.
struct Energy {
  double kinetic = 0.0;
  double strain = 0.0;
  double work = 0.0;        ///< of the loads and the prescribed motions so far
  double dissipated = 0.0;  ///< by damping so far
  double drift = 0.0;       ///< kinetic + strain + dissipated - work, less its initial value
};

/// Relative to the ground, if that moves.
struct Motion {
  Point displacement{};
  Point velocity{};
  Point acceleration{};
};

/// The results at one time level.
struct Sample {
  Index step = 0;
  double time = 0.0;
  std::vector<Motion> probes;  ///< in the model's order
  /// The force that each prescribed motion exerts on the body, in the model's order.
  std::vector<Point> reactions;
  std::optional<Energy> energy;
};

}  // namespace dualdyn
