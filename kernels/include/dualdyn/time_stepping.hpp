#pragma once

#include <array>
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
  /// Whether samples have `stresses` also for an elastic solid. rk4 refuses it.
  bool probe_stresses = false;
  /// Whether they have `reaction_moments`.
  bool reaction_moments = false;
};

/// The integrator's discrete energies. For all but rk4, and with a symmetric mass, the balance of a
/// linear solid without contact holds to round-off.
struct Energy {
  double kinetic = 0.0;
  double strain = 0.0;
  double work = 0.0;        ///< of the loads, the prescribed motions and the obstacles so far
  double dissipated = 0.0;  ///< by damping, plasticity and friction so far
  double drift = 0.0;       ///< kinetic + strain + dissipated - work, less its initial value

  double plastic = 0.0;  ///< the part of `dissipated` that is plastic work, or that of your own law
  double friction = 0.0;  ///< and that which friction has taken
  double contact = 0.0;   ///< the part of `strain` that is in the springs of contact
};

/// Relative to the ground, if that moves.
struct Motion {
  Point displacement{};
  Point velocity{};
  Point acceleration{};
};

/// The state of the material at a probe. A shell has the stress on its top, and of the other three
/// the largest through its thickness.
struct ProbeStress {
  std::array<double, 6> stress{};  ///< Cauchy's: xx, yy, zz, xy, yz, xz
  double von_mises = 0.0;
  double plastic_strain = 0.0;
  double temperature = 0.0;  ///< of Johnson and Cook's law
};

/// What a shell has besides. Its tensors are in space too: xx, yy, zz, xy, yz, xz.
struct ShellStress {
  std::array<double, 6> membrane_force{};  ///< per length
  std::array<double, 6> moment{};          ///< likewise; a positive one stretches the top
  std::array<double, 6> bottom_stress{};
};

/// The results at one time level.
struct Sample {
  Index step = 0;
  double time = 0.0;
  std::vector<Motion> probes;  ///< in the model's order
  /// The force that each prescribed motion exerts on the body, in the model's order; and then that
  /// of each contact.
  std::vector<Point> reactions;
  std::optional<Energy> energy;

  std::vector<ProbeStress> stresses{};  ///< at each probe, of a shell, with history or if asked for

  /// The deepest of any contact, over the thickness of the undeformed element there.
  double penetration = 0.0;

  std::vector<ShellStress> shell_stresses{};  ///< at each probe of a shell

  /// Of each prescribed motion, about the origin. It is NaN on a clamped edge of a shell, and on a
  /// nonlinear body unless all components are held.
  std::vector<Point> reaction_moments{};
};

}  // namespace dualdyn
