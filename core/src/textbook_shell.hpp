#pragma once

#include <array>

#include "plasticity.hpp"
#include "surface.hpp"

// The Kirchhoff-Love shell at one point, straight from its definitions. The reference kernel and
// the results use it. See docs/shells.md for the equations.

namespace dualdyn {

/// A symmetric tensor in the plane of a shell: xx, yy and xy. Its x runs along the parameter u.
using PlaneTensor = std::array<double, 3>;

inline double contracted(const PlaneTensor& a, const PlaneTensor& b) {
  return a[0] * b[0] + a[1] * b[1] + 2 * a[2] * b[2];
}

/// At the height z along the cross product of the tangents, the strain is membrane - z · bending.
struct ShellStrains {
  PlaneTensor membrane{};
  PlaneTensor bending{};
};

/// The deformed surface at a point.
class DeformedSurface {
 public:
  /// A `linear` one keeps its shape, and has the strains of the first order.
  DeformedSurface(const SurfacePoint& point, const SurfaceJet& displacement, bool linear);

  const ShellStrains& strains() const { return strains_; }

  /// The same with the curvatures uu and vv that hinges add, which are given times W.
  ShellStrains strains_with(const std::array<double, 2>& added) const;

  /// The derivative of the strains along another displacement.
  ShellStrains variation(const SurfaceJet& change) const;

  /// From the entries uu, vv and uv by the parameters.
  PlaneTensor in_plane(const PlaneTensor& covariant) const;

  /// F T Fᵀ, as xx, yy, zz, xy, yz and xz in space.
  std::array<double, 6> pushed_forward(const PlaneTensor& tensor) const;

  /// The area over that at rest.
  double area_ratio() const { return area_ratio_; }

 private:
  SurfaceJet current_;
  double map_[2][2];  ///< entry [a][i] is the derivative of parameter a by x or y
  double weight_;
  double area_ratio_ = 1.0;
  ShellStrains strains_;
};

/// The stresses of a point, which are all of Piola and Kirchhoff's second kind.
struct SectionResponse {
  PlaneTensor force{};                 ///< ∫ S dz
  PlaneTensor moment{};                ///< ∫ S z dz
  std::array<PlaneTensor, 2> faces{};  ///< at the lowest and the highest z
  double energy = 0.0;                 ///< per area
  double dissipated = 0.0;             ///< likewise, so far
  double plastic_strain = 0.0;         ///< the largest of any layer
  double plastic_work = 0.0;           ///< likewise, per volume
  double stiffening = 1.0;
};

/// `variables` go from their stored values to those after the step.
SectionResponse section_response(const MaterialField& material, const Point& position,
                                 const ShellStrains& strains, double step, double* variables);

}  // namespace dualdyn
