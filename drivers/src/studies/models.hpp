#pragma once

#include <cmath>
#include <string>
#include <vector>

#include <dualdyn/model.hpp>
#include <dualdyn/time_stepping.hpp>

namespace dualdyn::studies {

inline const double pi = std::acos(-1.0);

/// A lumping scheme under the name that tables and figures give it.
struct Variant {
  std::string label;
  Mass mass = Mass::dual;
  int reproduction = -1;  ///< the degree if negative
  int corrections = 0;

  /// The model with this scheme.
  Model on(Model model) const;
};

inline const Variant consistent{"consistent", Mass::consistent};
inline const Variant inverse_gram{"inverse-gram", Mass::inverse_gram};
inline const Variant row_sum{"row-sum", Mass::row_sum};
inline const Variant paper_least{"dual-row-sum q=1", Mass::dual_row_sum, 1};
inline const Variant paper_full{"dual-row-sum q=p", Mass::dual_row_sum};
inline const Variant dual{"dual", Mass::dual};
inline const Variant corrected{"dual+1", Mass::dual, -1, 1};

/// On a B-spline bar the inverse Gram matrix gives the consistent mass, without iterations.
inline const Variant consistent_bar{"consistent", Mass::inverse_gram};

/// Those that the paper compares on bars, and ours.
inline const std::vector<Variant> bar_variants{consistent_bar, row_sum, paper_least, paper_full,
                                               dual};
inline const std::vector<Variant> all_variants{consistent, row_sum, inverse_gram,
                                               paper_full, dual,    corrected};

/// The paper's meshes. It shows A, B and C only in figures, so their five sections are our choice:
/// A is uniform, B has four sizes, and C has five. The weighted mesh has four sections.
enum class Mesh { a, b, c, weighted };
std::string mesh_name(Mesh mesh);

/// A bar of unit length and constants, fixed at x = 0, with Gauss points. `elements` is a multiple
/// of the mesh's sections. The splines are as smooth as the mesh allows.
Model bar(Mesh mesh, int degree, Index elements);

/// The unit square under the cubic map of Hiemstra et al., arXiv:2310.13379, with α = 0.5.
Patch distorted_square();

std::vector<Support> all_sides_fixed(int dimension);

/// On that square, the standing wave sin(4πx) sin(4πy) cos(4πt) with the load that it needs.
Model distorted_square_wave(int degree, Index elements);

/// The unit cube as one quadratic patch, whose middle control points slide inside it by up to
/// `warp`. Its outline stays.
Patch warped_cube(double warp);

/// Three Lamé modes of a free unit cube with E = ρ = 1 and ν = 0.3, which solve elasticity exactly.
struct LameModes {
  /// They end an eighth of a period after `periods`, where an error in the frequency shows at first
  /// order.
  LameModes(int half_waves, int periods);

  Model model(const Patch& cube, int degree, Index elements) const;

  VectorFunction shape;
  double end;
  VectorFunction final_displacement;
};

struct TimedError {
  double error = 0.0;  ///< relative, in the L2 norm
  double setup_seconds = 0.0;
  double stepping_seconds = 0.0;
  Index steps = 0;
  Index dofs = 0;
};

/// Runs a model to stepping.end and compares it with `exact` there.
TimedError run_error(const Model& model, const TimeStepping& stepping, const VectorFunction& exact);

}  // namespace dualdyn::studies
