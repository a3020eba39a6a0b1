#pragma once

#include <array>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include <dualdyn/function.hpp>
#include <dualdyn/patch.hpp>

namespace dualdyn {

/// How the spaces of the solution follow from those of the geometry, per direction.
struct Refinement {
  /// Raised from the patch's own, keeping its continuity; 0 keeps the degree.
  std::array<int, 3> degree{0, 0, 0};
  /// Each span is then cut into this many.
  std::array<Index, 3> subdivisions{1, 1, 1};
  /// Makes the two elements at each end 2 and 1.5 times as long as their neighbours. That lowers
  /// the outlier frequencies, which set the step, at some cost in accuracy.
  bool widen_ends = false;
  /// If not empty, it replaces `subdivisions`: the parts of each span, by patch and direction.
  std::vector<std::array<std::vector<Index>, 3>> span_parts{};
};

/// How patches become one body: control points that coincide on a conforming interface, a seam or
/// a collapsed edge are one unknown.
struct Joining {
  /// If false, all sides stay open, and may touch.
  bool enabled = true;
  /// The distance up to which control points coincide. If absent, 1e-6 of the body's diagonal, and
  /// at most 1e-3 of the thickness of the patches at hand.
  std::optional<double> tolerance;
  /// Per axis: whether the flat sides at the two ends of the body are joined to each other.
  std::array<bool, 3> periodic{};
};

enum class MaterialModel {
  wave,
  elastic,
  st_venant_kirchhoff,  ///< W = λ (tr E)² / 2 + μ E : E, for the Green strain E
  neo_hookean,          ///< W = μ (F : F - 3) / 2 - μ ln J + λ (ln J)² / 2
  plastic               ///< von Mises at large strain; see Plasticity
};

class MaterialLaw;

/// The loss of a linear material, by standard linear solids. The P-wave modulus λ + 2μ and the
/// shear modulus μ each vary as 1 - Σ strength / (1 + i ω time). With one component only `q_s` or
/// `s_strength` counts.
struct Attenuation {
  struct Solid {
    double time;
    double p_strength;
    double s_strength;
  };

  double q_p = 0.0;  ///< the quality factors, which the solids are fitted to
  double q_s = 0.0;
  std::array<double, 2> band{};      ///< of that fit, in Hz
  double reference_frequency = 0.0;  ///< at which the material's moduli give the wave speeds, in Hz
  int count = 0;                     ///< of the solids; with 0, as many as keep Q within 5 %
  std::vector<Solid> solids{};       ///< if not empty, they replace the fit
};

/// Johnson and Cook's flow stress (A + b εⁿ) (1 + c ln ε̇*) (1 - T*ᵐ), for the plastic strain ε. A
/// is the yield stress. ε̇* is the plastic strain rate over the reference rate, and at least 1. T*
/// rises from 0 at the reference temperature to 1 at the melting one. No heat is conducted.
struct JohnsonCook {
  double b = 0.0;
  double n = 1.0;
  double c = 0.0;
  double m = 1.0;
  double reference_rate = 1.0;
  double reference_temperature = 0.0;
  double melting_temperature = 0.0;
  double specific_heat = 0.0;           ///< per mass
  double heat_share = 0.9;              ///< of the plastic work
  std::optional<double> temperature{};  ///< at the start; the reference one if absent
};

/// The flow stress of a plastic material, as a true stress over the equivalent plastic strain.
struct Plasticity {
  Function yield_stress;
  double hardening = 0.0;  ///< its slope
  /// If not empty, it replaces those two: plastic strains that rise from 0, each with its stress.
  /// Beyond the last one the stress is constant.
  std::vector<std::array<double, 2>> curve{};
  std::optional<JohnsonCook> johnson_cook{};  ///< in place of `hardening`
};

/// The pressure ρ l (quadratic² l ε̇² - linear c ε̇) that spreads a shock over a few elements. ε̇ is
/// the rate of the volume, c the speed of P waves and l the element's thickness. The quadratic part
/// acts only in compression.
struct BulkViscosity {
  double linear = 0.06;
  double quadratic = 1.2;
};

struct Material {
  MaterialModel model = MaterialModel::elastic;
  Function density;
  Function modulus;           ///< wave
  Function young;             ///< solids
  Function poisson;           ///< solids, 2D and 3D
  Function area = 1.0;        ///< 1D: the bar's cross-section
  bool plane_stress = false;  ///< solids, 2D: plane strain otherwise
  /// The patches that are made of it; if empty, all that no other material names.
  std::vector<int> patches{};
  /// A law of your own, from make_law in <dualdyn/law.hpp>. It replaces `model` and the moduli.
  std::shared_ptr<const MaterialLaw> law{};
  std::optional<Attenuation> attenuation{};

  Plasticity plasticity{};                        ///< of a plastic one
  std::optional<BulkViscosity> bulk_viscosity{};  ///< of a plastic or a neo-Hookean one

  /// Integrates the pressure with at most 1.5 points per element and direction, so that a nearly
  /// incompressible solid does not lock. If absent, only a plastic one does.
  std::optional<bool> selective_integration{};

  /// Makes a Kirchhoff-Love shell of a surface. It is elastic, St Venant-Kirchhoff or plastic.
  std::optional<Function> thickness{};
  int thickness_points = 5;  ///< of Simpson's rule in a plastic shell
};

/// The side of a patch on which one parameter is 0 or, if `upper`, 1. For the loads and the
/// contacts of a shell, direction 2 is its surface: the bottom or, if `upper`, the top.
struct Side {
  int direction = 0;
  bool upper = false;
  int patch = 0;
};

/// Holds the chosen components at zero on a side.
struct Support {
  Side side;
  std::array<bool, 3> components{true, true, true};
};

/// A support that moves, and reports its reaction. It holds the chosen components at the sum of its
/// terms; without terms, at zero. Where sides meet, a Support takes precedence, and then the
/// earlier one.
struct PrescribedMotion {
  struct Term {
    VectorFunction displacement;
    History time;  ///< a factor; 1 if empty
    /// Whether the body begins in the static shape that follows this term at t = 0, and with the
    /// rate of that shape. Otherwise a term that is already under way strikes a body at rest.
    bool starts_displaced = false;
    bool starts_moving = false;
  };

  std::string name;
  std::vector<Side> sides;
  std::array<bool, 3> components{true, true, true};
  std::vector<Term> terms;
};

/// The part of a patch along an outer side, in which waves are slowed down and then damped.
struct AbsorbingLayer {
  Side side;
  double thickness = 0.0;
};

enum class ObstacleShape { plane, sphere, cylinder };

/// A rigid obstacle, and the contact of the body with it. It may move, but does not turn.
struct Contact {
  std::string name;
  ObstacleShape shape = ObstacleShape::plane;
  Point point{};      ///< on the plane or on the cylinder's axis, or the centre
  Point direction{};  ///< the plane's normal, towards the body; or the cylinder's axis
  double radius = 0.0;
  bool hollow = false;                    ///< whether the body is inside the sphere or the cylinder
  double friction = 0.0;                  ///< Coulomb's coefficient
  std::array<History, 3> displacement{};  ///< of the obstacle; zero where it is empty
  std::vector<Side> sides{};              ///< that may touch it; if empty, all free outer ones
  double stiffness_factor = 1.0;          ///< of the penalty, beside the automatic one
};

/// A place in the body: physical coordinates, or parameters from 0 to 1 in a patch.
struct Location {
  Point coordinates{};
  bool parametric = false;
  int patch = 0;
};

enum class LoadKind {
  body,      ///< per volume
  traction,  ///< per area of `sides`, or per length of a shell's edges
  pressure,  ///< per area of `sides`, against their outward normal; one function
  force,     ///< at `location`
  gravity,   ///< per mass
  moment     ///< a tensor at `location`, row by row: one function per component and coordinate
};

/// A distribution in space times a factor in time.
struct Load {
  LoadKind kind = LoadKind::body;
  VectorFunction value;
  std::vector<Side> sides;
  Location location;
  History time;      ///< 1 if empty
  std::string name;  ///< what errors call it; "load[i]" if empty
  /// For a pressure on a nonlinear solid: whether it acts on the deformed sides.
  bool follows = false;
  /// A load that moves has one or both of these: its `value` at each time, and the point of a
  /// force. It is then integrated anew in every step. Outside the body a force does not act.
  std::function<VectorFunction(double)> moving_value{};
  std::function<Point(double)> path{};

  bool moves() const { return moving_value || path; }
};

/// The supports accelerate by `direction` times `acceleration`; results are relative to them.
struct GroundMotion {
  Point direction{1.0, 0.0, 0.0};
  History acceleration;
};

/// An empty field is zero.
struct InitialFields {
  VectorFunction displacement;
  VectorFunction velocity;
  /// In place of `displacement`: the static solution under the loads and supports at t = 0.
  bool equilibrium = false;
};

struct Damping {
  double mass = 0.0;       ///< the damping force is this times the momentum
  double stiffness = 0.0;  ///< and this times the rate of the internal force
};

enum class Quadrature {
  reduced,  ///< about (p + 1) / 2 points per element and direction
  gauss,    ///< p + 1
  lean      ///< 1.25 at the degrees 5 to 8; it serves the masses and the initial fields too
};

enum class Kernel {
  automatic,  ///< kronecker where it applies, and else tile
  tile,       ///< sum factorisation, for any geometry
  kronecker,  ///< products of band matrices: bars, and affine patches of constant moduli
  reference,  ///< plain and slow
  team        ///< as automatic, in the schedule of a GPU, which a GPU always uses
};

/// That of the tile kernel's internal force. The state and the mass are always double.
enum class Precision { double_precision, single_precision };

enum class Mass {
  dual,          ///< approximate duals around a balanced diagonal
  dual_row_sum,  ///< the scheme of Held, Eisenträger and Dornisch to the letter; not symmetric
  inverse_gram,  ///< as `dual`, with the exact inverse of the Gram matrix
  row_sum,
  consistent
};

struct Scheme {
  Mass mass = Mass::dual;
  /// For `dual`: how many times the residual of the consistent mass is fed back. For
  /// `inverse_gram`: 1 corrects for the curved part of the mass.
  int corrections = 0;
  /// For `consistent`: the relative residual at which conjugate gradients stop.
  double tolerance = 1e-12;
  /// The degree q that the duals reproduce, per direction; the space's degree if absent.
  std::optional<std::array<int, 3>> reproduction;
  Quadrature quadrature = Quadrature::reduced;
  Kernel kernel = Kernel::automatic;
  Precision precision = Precision::double_precision;
  /// For `inverse_gram`: adds mass at the ends of each patch that slows their outlier modes. At
  /// high degrees that about doubles the step.
  bool end_masses = false;
};

/// The scheme of the preset "high-order", for the degrees 5 to 8. Its integrator is
/// TimeScheme::cdm4_mass.
inline Scheme high_order_scheme() {
  Scheme scheme;
  scheme.mass = Mass::inverse_gram;
  scheme.corrections = 1;
  scheme.quadrature = Quadrature::lean;
  scheme.end_masses = true;
  return scheme;
}

struct Probe {
  std::string name;
  Location location;
};

/// All that defines a problem apart from its time steps. The members follow the case file.
struct Model {
  std::vector<Patch> patches;
  Joining joining;
  Refinement refinement;
  std::vector<Material> materials;
  std::vector<Support> supports;
  std::vector<PrescribedMotion> prescribed_motions;
  std::vector<Side> absorbing_sides;  ///< with dashpots of the material's impedance
  std::vector<Load> loads;
  std::vector<GroundMotion> ground_motions;
  InitialFields initial;
  Damping damping;
  Scheme scheme;
  std::vector<Probe> probes;
  /// Flat sides at any slant, whose normal displacement is zero: planes of symmetry.
  std::vector<Side> sliding_sides{};
  std::vector<AbsorbingLayer> absorbing_layers{};

  std::vector<Contact> contacts{};

  /// Edges of a shell about which it cannot turn. Supports hold their displacement.
  std::vector<Side> clamped_sides{};
};

}  // namespace dualdyn
