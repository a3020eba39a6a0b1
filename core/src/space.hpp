#pragma once

#include <array>
#include <map>
#include <memory>
#include <string>
#include <vector>

#include <dualdyn/model.hpp>

#include "band_matrix.hpp"
#include "geometry.hpp"
#include "layer_profile.hpp"
#include "line_tables.hpp"
#include "material.hpp"
#include "quadrature.hpp"
#include "window.hpp"

namespace dualdyn {

/// A Kronecker product, by its factor in each direction.
using KroneckerFactors = std::array<BandMatrix, 3>;

/// By direction, for the lower and the upper side of a patch: the part of the parameter range that
/// an absorbing layer takes.
using LayerShares = std::array<std::array<double, 2>, 3>;

/// Those of the solution on the patch of this number. The model must be valid.
std::vector<KnotVector> refined_knots(const Model& model, int number);

/// The discrete problem on one patch, or on a rank's window of it: the refined spline spaces, the
/// material and the supports.
///
/// Its control points are numbered with the first direction fastest. The geometry stays unrefined:
/// the map is the same, at less cost.
class Space {
 public:
  /// The whole patch, without its weights. The model must be valid. `orientation` is the sign of
  /// the patch's det J.
  Space(const Model& model, int patch, double orientation, std::shared_ptr<LineTables> tables,
        const LayerShares& layers = {});

  /// The same with only a part of its material's moduli.
  Space with_moduli(ModuliPart part) const;

  /// The same on a window, with its weights.
  Space within(const Window& window) const;
  const Window& window() const { return window_; }
  Windows windows() const { return Windows(*knots_); }

  /// Says where its control points lie among the `all` of a field.
  void place(Index offset, Index all) {
    offset_ = offset;
    field_points_ = all;
  }
  Index offset() const { return offset_; }
  Index field_points() const { return field_points_; }
  Index entry(Index component, Index point) const {
    return component * field_points_ + offset_ + point;
  }

  /// That of a stored control point, which is counted from the corner of the patch.
  Index field_point(const Index3& at) const { return offset_ + window_.stored.offset(at); }

  /// The reverse.
  Index3 in_patch(Index field_point) const;

  int number() const { return number_; }
  int dimension() const { return patch_->dimension(); }
  int components() const { return material_.components(); }
  const Patch& patch() const { return *patch_; }
  const MaterialField& material() const { return material_; }
  const std::vector<KnotVector>& knots() const { return *knots_; }

  /// The stored control points per direction, and in all.
  const Index3& size() const { return size_; }
  Index points() const { return product(size_); }
  Index dofs() const { return points() * components(); }

  /// The stored control points of a side, counted from the corner of the patch. May be empty.
  Box stored_on(const Side& side) const;

  /// The NURBS weights of the stored control points; empty for B-splines.
  const std::vector<double>& weights() const { return weights_; }
  bool rational() const { return !patch_->weights().empty(); }
  double weight(Index point) const { return rational() ? weights_[point] : 1.0; }

  /// The paper tests a NURBS bar with W² R in place of the basis R, for W the weight function.
  bool squared_weight_tests() const { return squared_weight_tests_; }
  double test_factor(double weight) const { return squared_weight_tests_ ? weight * weight : 1.0; }

  /// The sign of det J.
  double orientation() const { return orientation_; }

  /// Of a shell: 1 if the cross product of its tangents points to the top, and else -1.
  double top_sign() const { return top_sign_; }
  void set_top_sign(double sign) { top_sign_ = sign; }

  /// Whether a side is one point, or in a solid one line.
  bool has_collapsed(const Side& side) const {
    return collapsed_[side.direction][side.upper ? 1 : 0];
  }
  void set_collapsed(const Side& side) { collapsed_[side.direction][side.upper ? 1 : 0] = true; }

  /// |det J|, where it must not vanish: at a quadrature point.
  double volume_factor(const MappedPoint& point) const {
    const double factor = orientation_ * point.determinant;
    if (!(factor > 0.0)) refuse_singular(point);
    return factor;
  }

  void hold(const Side& side, int component);
  bool holds(const Side& side, int component) const;

  /// The control points of the patch at which a component is not fixed.
  const Box& free_box(int component) const { return free_[component]; }

  int reproduction(int direction) const { return reproduction_[direction]; }

  /// The absorbing layers across a direction. Their stretch is in all Gram matrices and duals
  /// below, in the slopes of every Grid, and in the weights of those from GridMaker and side_grid.
  const LayerProfile& layers(int direction) const { return layers_[direction]; }
  bool has_layers() const;

  /// The integrals of the B-splines, by the rule of the masses.
  BasisIntegrals integrals() const;

  /// The factors of S on the whole patch, before supports.
  KroneckerFactors duals() const;

  /// The factors of the stored B-splines' Gram matrix over the parameters of the window.
  KroneckerFactors grams() const;

  /// The factors of the Gram matrix on the whole patch, without and with the scheme's end masses.
  KroneckerFactors whole_grams() const;
  KroneckerFactors grams_with_end_masses() const;

  /// The rule of a direction on the whole patch, without the stretch of the layers.
  Rule rule(int direction, Quadrature quadrature) const {
    if (material_.is_shell() && quadrature == Quadrature::reduced)
      return shell_rule(knots()[direction]);
    return tables_->rule(knots()[direction], quadrature);
  }

  /// The distance between the two faces of an element that lie across a direction.
  double element_thickness(int direction, double parameter, const MappedPoint& point) const;

  /// The rule of all masses and Gram matrices.
  Quadrature mass_quadrature() const { return tables_->mass_quadrature(); }

  /// The points of a rule that lie in the window.
  Rule in_window(const Rule& rule, int direction) const;

  /// The stored rows and columns of a matrix on the whole patch. One of that size stays as it is.
  KroneckerFactors stored_part(KroneckerFactors factors) const;

  /// The same with zeros in the rows of ghosts.
  BandMatrix owned_rows(BandMatrix matrix, int direction) const;
  KroneckerFactors owned_rows(KroneckerFactors factors) const;

  /// `factors` with the supports of a component condensed out.
  KroneckerFactors condense(KroneckerFactors factors, int component) const;

 private:
  Rule mass_rule(int direction) const {
    return layers_[direction].weighted(rule(direction, mass_quadrature()));
  }
  BandMatrix stored_part(BandMatrix matrix, int direction) const;
  [[noreturn]] void refuse_singular(const MappedPoint& point) const;

  int number_;
  Index offset_ = 0;
  Index field_points_ = 0;
  std::shared_ptr<const Patch> patch_;
  MaterialField material_;
  std::shared_ptr<const std::vector<KnotVector>> knots_;
  std::shared_ptr<LineTables> tables_;
  Window window_;
  Index3 size_;
  std::vector<double> weights_;
  double orientation_;
  double top_sign_ = 1.0;
  std::array<std::array<bool, 2>, 3> collapsed_{};
  bool squared_weight_tests_;
  std::array<int, 3> reproduction_{};
  std::array<Box, 3> free_;
  std::array<LayerProfile, 3> layers_;
};

/// A tensor grid of points with the tables of a space and of its geometry there.
struct Grid {
  /// Keeps the points that lie in the space's window, which may be none. Rules beyond the dimension
  /// are ignored.
  Grid(const Space& space, std::array<Rule, 3> all_rules);

  std::array<Rule, 3> rules;
  BasisTables basis;  ///< of the stored functions
  BasisTables geometry;
  Index3 first_point{};  ///< among those of all the rules
  Index3 whole_size{1, 1, 1};
  bool is_second = false;  ///< whether it is that of the pressure, beside another on its patch

  Index3 size() const { return {rules[0].size(), rules[1].size(), rules[2].size()}; }
  bool empty() const { return product(size()) == 0; }

  /// Its points among those of all the rules.
  Box in_whole() const {
    return whole(size()).from({-first_point[0], -first_point[1], -first_point[2]});
  }

  double weight(const Index3& point) const {
    return rules[0].weights[point[0]] * rules[1].weights[point[1]] * rules[2].weights[point[2]];
  }
};

inline Index3 rule_sizes(const std::array<Rule, 3>& rules, int dimension) {
  return {rules[0].size(), dimension > 1 ? rules[1].size() : 1,
          dimension > 2 ? rules[2].size() : 1};
}

/// The part of an integral that lies on one patch.
struct PatchGrid {
  const Space* space;
  Grid grid;
};

/// Numbers a quadrature point of any patch, so that a kernel can name it in a double.
struct PointNumbering {
  static constexpr Index per_grid = Index{1} << 35;
  static constexpr Index per_patch = 2 * per_grid;

  /// That of a grid's first point. The others follow with the strides of its `whole_size`.
  static Index first(const Space& space, const Grid& grid) {
    return space.number() * per_patch + (grid.is_second ? per_grid : 0) +
           flatten(grid.first_point, grid.whole_size);
  }
  static int patch(Index number) { return static_cast<int>(number / per_patch); }
  static bool is_on_second(Index number) { return number % per_patch >= per_grid; }
  static Index point(Index number) { return number % per_grid; }
};

/// Which of the two operators of a body is meant: its internal force, or its consistent mass.
enum class Form { stiffness, mass };

/// Keeps the rules that it has found, since patches often have the same knots.
class GridMaker {
 public:
  /// Unless `stretched`, its weights measure the absorbing layers as the geometry has them.
  explicit GridMaker(Quadrature quadrature, bool stretched = true)
      : quadrature_(quadrature), stretched_(stretched) {}
  Grid operator()(const Space& space, StressPart part = StressPart::whole) {
    Grid grid(space, rules(space, part));
    grid.is_second = part == StressPart::pressure;
    return grid;
  }

  /// On the whole patch.
  std::array<Rule, 3> rules(const Space& space, StressPart part = StressPart::whole);

 private:
  Quadrature quadrature_;
  bool stretched_;
  std::map<std::vector<double>, Rule> rules_;
  std::map<std::vector<double>, Rule> sparse_rules_;
};

inline Grid quadrature_grid(const Space& space, Quadrature quadrature) {
  return GridMaker(quadrature)(space);
}

/// The control points of a side.
Box side_box(const Index3& size, const Side& side);

/// Takes a side's control points out of a box in a patch of that size.
void leave_out_side(Box& box, const Index3& size, const Side& side);

/// 1 if a row of J's adjugate points into the body on a side, and else -1.
inline double inward_sign(const Space& space, const Side& side) {
  const bool is_surface = side.direction == space.dimension();
  return (side.upper ? -1 : 1) * (is_surface ? space.top_sign() : space.orientation());
}

/// Gauss points on a side.
Grid side_grid(const Space& space, const Side& side);

/// The least thickness of the element at a point of a grid.
double least_thickness(const Space& space, const Grid& grid, const Index3& at,
                       const MappedPoint& point);

/// The one point at a parameter from 0 to 1.
Grid point_grid(const Space& space, const Point& parameter);

}  // namespace dualdyn
