#pragma once

#include "runtime/number_math.hpp"
#include "runtime/unroll.hpp"

// Contact at one point: a spring and a dashpot along the obstacle's normal, and a spring across it
// that slips at Coulomb's limit. A Number is a double, or a SIMD register of them.

namespace dualdyn {

/// A plane, a sphere or a cylinder, at rest.
struct Obstacle {
  double point[3];
  double direction[3];  ///< a unit vector: the normal, or the axis. Zero for a sphere
  double radius;        ///< 0 for a plane
  double outward;       ///< -1 if it is hollow, and else 1

  /// Returns how deep a position lies inside, and sets the normal that leads out.
  template <class Number>
  KOKKOS_FORCEINLINE_FUNCTION Number depth(const Number (&from_point)[3],
                                           Number (&normal)[3]) const {
    const Number along =
        from_point[0] * direction[0] + from_point[1] * direction[1] + from_point[2] * direction[2];
    DUALDYN_UNROLL
    for (int i = 0; i < 3; ++i)
      normal[i] = radius == 0.0 ? Number{} + direction[i] : from_point[i] - along * direction[i];
    if (radius == 0.0) return -along;
    const Number distance =
        square_root(normal[0] * normal[0] + normal[1] * normal[1] + normal[2] * normal[2] + 1e-200);
    const Number scale = outward / distance;
    DUALDYN_UNROLL
    for (Number& entry : normal) entry *= scale;
    return outward * (radius - distance);
  }

  /// Whether the depth changes along an axis.
  KOKKOS_FUNCTION bool depends_on(int axis) const {
    return radius == 0.0 ? direction[axis] != 0.0 : fabs(direction[axis]) != 1.0;
  }

  /// Whether no point of a box can be inside. Its centre counts from `point`.
  KOKKOS_FUNCTION bool misses(const double (&centre)[3], const double (&half)[3]) const {
    double along = 0.0;
    double reach = 0.0;
    for (int i = 0; i < 3; ++i) {
      along += centre[i] * direction[i];
      reach += half[i] * fabs(direction[i]);
    }
    if (radius == 0.0) return along > reach;
    double squares = 0.0;
    for (int i = 0; i < 3; ++i) {
      const double own = fabs(direction[i]);
      const double spread = half[i] * (1 - 2 * own * own) + own * reach;
      const double gap = fabs(centre[i] - along * direction[i]) - outward * spread;
      squares += gap > 0.0 ? gap * gap : 0.0;
    }
    return outward * (squares - radius * radius) > 0.0;
  }
};

/// With friction, a point remembers its place from this distance on, in thicknesses of its element.
/// So it is rubbed in the step in which it arrives, and a body that chatters loses no friction.
inline constexpr double watched_gap = 0.05;

/// A depth below this many thicknesses is round-off.
inline constexpr double round_off_depth = 1e-12;

/// What a point remembers of the last step. All are zero unless it touched, or was watched.
struct ContactVariables {
  enum {
    depth,
    dashpot,                 ///< its force
    frictionless,            ///< how many there are without friction
    watched = frictionless,  ///< 1 if it was
    shift,                   ///< the displacement, less that of the obstacle
    friction = shift + 3,    ///< the force
    count = friction + 3
  };
};

/// What all points add up.
struct ContactSums {
  enum { force, stored = 3, friction_loss, dashpot_loss, count };
};

/// The force of the obstacle on a point.
template <class Number>
struct ContactPoint {
  Number stiffness;
  Number depth;  ///< not negative
  Number normal[3];
  Number force[3];

  /// `damping` is the dashpot's time over the step. Takes the variables on, adds to the sums, and
  /// returns the normal force. Losses follow the trapezoidal rule, as the step's energy does.
  KOKKOS_FORCEINLINE_FUNCTION Number press(const Number& damping, Number* variables, Number* sums) {
    const Number advance = depth - variables[ContactVariables::depth];
    const Number spring = stiffness * depth;
    const Number wanted = spring + stiffness * damping * advance;
    const Number pressure = depth > 0.0 ? (wanted > 0.0 ? wanted : Number{}) : Number{};
    sums[ContactSums::stored] += 0.5 * spring * depth;
    sums[ContactSums::dashpot_loss] +=
        0.5 * advance * (variables[ContactVariables::dashpot] + (pressure - spring));
    variables[ContactVariables::depth] = depth;
    variables[ContactVariables::dashpot] = pressure - spring;
    DUALDYN_UNROLL
    for (int i = 0; i < 3; ++i) force[i] = pressure * normal[i];
    return pressure;
  }

  /// Adds the friction, which is at most `limit`. `watched` is 1 or 0.
  KOKKOS_FORCEINLINE_FUNCTION void rub(const Number& limit, const Number& watched,
                                       const Number (&shift)[3], Number* variables, Number* sums) {
    Number* const old_shift = variables + ContactVariables::shift;
    Number* const old_friction = variables + ContactVariables::friction;
    const Number before = variables[ContactVariables::watched];
    variables[ContactVariables::watched] = watched;
    Number trial[3];
    DUALDYN_UNROLL
    for (int i = 0; i < 3; ++i)
      trial[i] = old_friction[i] - before * stiffness * (shift[i] - old_shift[i]);
    const Number along = trial[0] * normal[0] + trial[1] * normal[1] + trial[2] * normal[2];
    DUALDYN_UNROLL
    for (int i = 0; i < 3; ++i) trial[i] -= along * normal[i];
    const Number size =
        square_root(trial[0] * trial[0] + trial[1] * trial[1] + trial[2] * trial[2]);
    const Number kept = size > limit ? limit / (size + 1e-300) : Number{} + 1.0;
    const Number half_compliance = stiffness > 0.0 ? 0.5 / (stiffness + 1e-300) : Number{};
    DUALDYN_UNROLL
    for (int i = 0; i < 3; ++i) {
      const Number friction = kept * trial[i];
      sums[ContactSums::stored] += half_compliance * friction * friction;
      sums[ContactSums::friction_loss] +=
          half_compliance * (friction + old_friction[i]) * (trial[i] - friction);
      force[i] += friction;
      old_friction[i] = friction;
      old_shift[i] = watched > 0.0 ? shift[i] : Number{};
    }
  }
};

}  // namespace dualdyn
