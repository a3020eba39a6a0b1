#pragma once

#include "algebra/internal_variables.hpp"
#include "shells/shell_kinematics.hpp"

// The shell at one quadrature point, for the CPU and the team kernel alike. A *section* turns its
// strains into forces and moments:
//
//   linear       whether the strains are of the first order
//   numbers()    how many it stores per point, after those of the geometry
//   variables()  the last of those, which are its history
//   prepare      fills them during set-up
//   respond      sets the forces and the moments, and adds to the measures that are wanted
//
// For NURBS all derivatives are those of W times a vector, less the vector times those of W. That
// differs from W times the true derivatives only by tangents, which the curvature does not see. So
// a section needs only to take W times the thickness.

namespace dualdyn {

/// The first numbers of a point are the derivatives of the surface at rest. Those of W, over W,
/// follow the section's.
inline constexpr int surface_numbers = 3 * Derivative::value;

/// What a point beside a hinge exchanges with it.
struct LiftEntries {
  enum {
    curvature,   ///< that hinges add: uu from below and from above, and then vv likewise
    moment = 4,  ///< conjugate to uu and to vv
    count = 6
  };
};

/// What a launch wants of every point.
struct ShellRequest {
  Increment increment;
  bool measures_energy = false;
  bool measures_stiffening = false;
};

template <class Number>
struct ShellMeasures {
  Number energy{};  ///< twice that which is stored
  Number dissipated{};
  Number stiffening{};
  Number crushed{};  ///< 1 + the number of a point that has lost nine tenths of its area
};

/// What a section is told of its point during set-up.
struct SectionSite {
  Point position;
  double area;         ///< with the quadrature weight
  double weight;       ///< W
  double determinant;  ///< of the metric that the kernel will find
};

template <class Section>
void prepare_shell_point(const Section& section, const MaterialField& material,
                         const SurfacePoint& point, double quadrature_weight, bool rational,
                         double* data) {
  using D = Derivative;
  const auto& w = point.weight_derivatives;
  for (int c = 0; c < 3; ++c) {
    const auto of = [&](int k) { return point.derivatives[k][c]; };
    const double own[] = {of(D::u), of(D::v), of(D::uu) + 2 * w[D::u] * of(D::u),
                          of(D::vv) + 2 * w[D::v] * of(D::v),
                          of(D::uv) + w[D::u] * of(D::v) + w[D::v] * of(D::u)};
    for (int k = 0; k < D::value; ++k) data[3 * k + c] = point.weight * own[k];
  }
  const double area = norm(point.area_vector());
  const double scaled = point.weight * point.weight * area;
  section.prepare({point.position, quadrature_weight * area, point.weight, scaled * scaled},
                  material, data + surface_numbers);
  if (rational) std::copy(w.begin(), w.end(), data + surface_numbers + section.numbers());
}

/// Turns, in place, the derivatives of the weighted displacement into the factors of those of the
/// test functions. Only NURBS have the value among them. `lifts` is null unless a hinge is near.
template <class Section, class Number, int Stride>
KOKKOS_FORCEINLINE_FUNCTION void apply_shell(const Section& section, bool rational,
                                             const PointNumbers<Number, Stride>& data,
                                             const PointNumbers<Number, Stride>& lifts,
                                             const ShellRequest& request, const Number& number,
                                             Vector3<Number> (&jet)[Derivative::count],
                                             ShellMeasures<Number>& measures) {
  using D = Derivative;
  using Vector = Vector3<Number>;
  const int first_weight = surface_numbers + section.numbers();
  if (rational) {
    DUALDYN_UNROLL
    for (int k = 0; k < D::value; ++k) jet[k] = jet[k].plus(-data[first_weight + k], jet[D::value]);
  }
  const Vector rest_u = data.vector(D::u);
  const Vector rest_v = data.vector(D::v);
  TangentPlane<Section::linear, Number> plane;
  plane.find(rest_u, rest_v, jet[D::u], jet[D::v]);

  ShellTensors<Number> own;
  own.metric[0] = rest_u.dot(rest_u);
  own.metric[1] = rest_v.dot(rest_v);
  own.metric[2] = rest_u.dot(rest_v);
  own.determinant = plane.rest_square;
  const Number half = Number{} + 0.5;
  own.membrane[0] = jet[D::u].dot(Section::linear ? rest_u : rest_u.plus(half, jet[D::u]));
  own.membrane[1] = jet[D::v].dot(Section::linear ? rest_v : rest_v.plus(half, jet[D::v]));
  own.membrane[2] = half * jet[D::u].dot(plane.tangents[1], rest_u.dot(jet[D::v]));
  DUALDYN_UNROLL
  for (int k = 0; k < 3; ++k) {
    own.bending[k] =
        plane.normal.dot(jet[D::uu + k], plane.normal_change.dot(data.vector(D::uu + k)));
  }
  const PointNumbers<Number, Stride> stored{&data[surface_numbers]};
  if (lifts.first != nullptr) {
    const Number added[] = {lifts[0] + lifts[1], lifts[2] + lifts[3]};
    DUALDYN_UNROLL
    for (int d = 0; d < 2; ++d) {
      own.bending[d] += added[d];
      if (section.variables() > 0 && request.increment.advances)
        stored[section.numbers() - 2 + d] = added[d];
    }
  }
  section.respond(stored, request, own, measures);
  if (lifts.first != nullptr) {
    lifts[LiftEntries::moment] = own.moments[0];
    lifts[LiftEntries::moment + 1] = own.moments[1];
  }
  if constexpr (!Section::linear)
    measures.crushed = plane.shrinkage > 100.0 ? number + 1.0 : measures.crushed;

  own.moments[2] += own.moments[2];
  Vector of_normal;
  DUALDYN_UNROLL
  for (int k = 0; k < 3; ++k) {
    const Vector rest = data.vector(D::uu + k);
    const Vector now = Section::linear ? rest : rest + jet[D::uu + k];
    of_normal = k == 0 ? now * own.moments[k] : of_normal.plus(own.moments[k], now);
    jet[D::uu + k] = plane.normal * own.moments[k];
  }
  jet[D::u] = (plane.tangents[0] * own.forces[0]).plus(own.forces[2], plane.tangents[1]);
  jet[D::v] = (plane.tangents[1] * own.forces[1]).plus(own.forces[2], plane.tangents[0]);
  plane.test_normal(of_normal, jet[D::u], jet[D::v]);
  if (rational) {
    jet[D::value] = jet[0] * -data[first_weight];
    DUALDYN_UNROLL
    for (int k = 1; k < D::value; ++k)
      jet[D::value] = jet[D::value].plus(-data[first_weight + k], jet[k]);
  }
}

}  // namespace dualdyn
