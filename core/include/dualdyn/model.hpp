#pragma once

#include <array>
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
};

enum class MaterialModel { wave, elastic };

struct Material {
  MaterialModel model = MaterialModel::elastic;
  Function density;
  Function modulus;           ///< wave
  Function young;             ///< elastic
  Function poisson;           ///< elastic, 2D and 3D
  Function area = 1.0;        ///< 1D: the bar's cross-section
  bool plane_stress = false;  ///< elastic, 2D: plane strain otherwise
};

/// The side of a patch on which one parameter is 0 or, if `upper`, 1.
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

/// A place in the body: physical coordinates, or parameters from 0 to 1 in a patch.
struct Location {
  Point coordinates{};
  bool parametric = false;
  int patch = 0;
};

enum class LoadKind {
  body,      ///< per volume
  traction,  ///< per area of `sides`
  pressure,  ///< per area of `sides`, against their outward normal; one function
  force      ///< at `location`
};

/// A fixed distribution in space times a factor in time.
struct Load {
  LoadKind kind = LoadKind::body;
  VectorFunction value;
  std::vector<Side> sides;
  Location location;
  History time;      ///< 1 if empty
  std::string name;  ///< what errors call it; "load[i]" if empty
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
};

struct Damping {
  double mass = 0.0;  ///< the damping force is this times the momentum
};

enum class Quadrature { reduced, gauss };

enum class Kernel {
  automatic,  ///< kronecker where it applies, and else tile
  tile,       ///< sum factorisation, for any geometry
  kronecker,  ///< products of band matrices: bars, and affine patches of constant moduli
  reference   ///< plain and slow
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
  /// For `dual`: how many times the residual of the consistent mass is fed back.
  int corrections = 0;
  /// For `consistent`: the relative residual at which conjugate gradients stop.
  double tolerance = 1e-12;
  /// The degree q that the duals reproduce, per direction; the space's degree if absent.
  std::optional<std::array<int, 3>> reproduction;
  Quadrature quadrature = Quadrature::reduced;
  Kernel kernel = Kernel::automatic;
  Precision precision = Precision::double_precision;
};

struct Probe {
  std::string name;
  Location location;
};

/// All that defines a problem apart from its time steps. The members follow the case file.
struct Model {
  std::vector<Patch> patches;  ///< exactly one
  Refinement refinement;
  std::vector<Material> materials;  ///< exactly one
  std::vector<Support> supports;
  std::vector<Load> loads;
  std::vector<GroundMotion> ground_motions;
  InitialFields initial;
  Damping damping;
  Scheme scheme;
  std::vector<Probe> probes;
};

}  // namespace dualdyn
