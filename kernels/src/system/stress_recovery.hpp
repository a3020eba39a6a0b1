#pragma once

#include <array>
#include <memory>
#include <vector>

#include <dualdyn/time_stepping.hpp>

#include "tiles/law_kernels.hpp"

// A stress with history or with selective integration exists only at the quadrature points. Results
// take it from there, along straight lines in each direction.

namespace dualdyn {

/// Von Mises', of xx, yy, zz, xy, yz and xz.
double equivalent_stress(const std::array<double, 6>& s);

/// One pass of the internal force on a patch.
struct RecoveryPass {
  StressPart part;
  std::shared_ptr<const LawKernels> law;

  /// That results depend on. The pressure's are left out, and with them the bulk viscosity.
  int variables() const { return part == StressPart::pressure ? 0 : law->variables; }
};

std::vector<RecoveryPass> recovery_passes(const Space& space);

/// Whether a material's results come from its quadrature points.
inline bool needs_recovery(const MaterialField& material) {
  const Material& given = material.given();
  return is_plastic(given) || (given.selective_integration == true && material.components() > 1) ||
         (given.law && has_history(given));
}

/// What is interpolated. The passes add up.
struct PointState {
  std::array<double, 6> kirchhoff{};
  double log_volume = 0.0;
  double plastic_strain = 0.0;
  double plastic_work = 0.0;

  /// The largest equivalent stress at the points that were added.
  double most_equivalent = 0.0;

  void add(double weight, const PointState& other);
};

/// After a step of this length from the stored `variables`, which it overwrites.
PointState state_at(const RecoveryPass& pass, const MaterialField& material, const Point& position,
                    const Matrix3& gradient, double step, double* variables);

/// Beyond the outermost points the lines go on, but never past the yield surface.
ProbeStress stress_of(const PointState& state, const MaterialField& material,
                      const Point& position);

/// The neighbouring points of a rule that a parameter takes its value from. The shear takes the
/// line through the nearest two. A pressure swings from point to point in ways that no spline
/// feels, so a pass with one takes the line of least squares under a hat that is two elements wide.
struct Stencil {
  Stencil() = default;
  Stencil(const Rule& rule, const KnotVector& knots, double parameter, StressPart part);

  Index first = 0;
  std::vector<double> weights{1.0};
};

/// Calls visit(point, weight) for the product of three.
template <class Visit>
void for_each_in(const std::array<const Stencil*, 3>& stencils, const Visit& visit) {
  const Stencil* u = stencils[0];
  const Stencil* v = stencils[1];
  const Stencil* w = stencils[2];
  const auto count = [](const Stencil* own) { return static_cast<Index>(own->weights.size()); };
  for_each_index(whole({count(u), count(v), count(w)}), [&](const Index3& at) {
    const double weight = u->weights[at[0]] * v->weights[at[1]] * w->weights[at[2]];
    if (weight != 0.0) visit(Index3{u->first + at[0], v->first + at[1], w->first + at[2]}, weight);
  });
}

}  // namespace dualdyn
