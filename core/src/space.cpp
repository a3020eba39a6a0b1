#include "space.hpp"

#include <algorithm>
#include <functional>
#include <numeric>
#include <utility>

#include <dualdyn/error.hpp>

#include "dual_basis.hpp"
#include "message.hpp"
#include "refinement.hpp"
#include "validation.hpp"

namespace dualdyn {
namespace {

/// With each span cut into its own number of equal parts. With `wide_ends` the outermost parts are
/// 2 and the next 1.5 times as long.
KnotVector subdivided(const KnotVector& knots, const std::vector<Index>& parts, bool wide_ends) {
  const auto is_like_first = [&](Index own) { return own == parts.front(); };
  if (!wide_ends && std::all_of(parts.begin(), parts.end(), is_like_first))
    return knots.subdivided(parts.front());
  const std::vector<double> breaks = knots.breaks();
  const Index elements = std::accumulate(parts.begin(), parts.end(), Index{0});
  std::vector<double> cuts;
  Index element = 0;
  for (std::size_t span = 0; span < parts.size(); ++span) {
    std::vector<double> ends{0.0};
    for (Index part = 0; part < parts[span]; ++part, ++element) {
      const Index depth = wide_ends ? std::min(element, elements - 1 - element) : 2;
      ends.push_back(ends.back() + (depth == 0 ? 2.0 : depth == 1 ? 1.5 : 1.0));
    }
    for (Index part = 1; part < parts[span]; ++part) {
      cuts.push_back(breaks[span] + (breaks[span + 1] - breaks[span]) * (ends[part] / ends.back()));
    }
  }
  return knots.inserted(cuts);
}

Index points_below(const Rule& rule, double limit) {
  return std::lower_bound(rule.points.begin(), rule.points.end(), limit) - rule.points.begin();
}

Rule single_point(const KnotVector& knots, double fraction) {
  return {{knot_at(knots, fraction)}, {1.0}};
}

}  // namespace

std::vector<KnotVector> refined_knots(const Model& model, int number) {
  const Patch& patch = model.patches[number];
  std::vector<KnotVector> knots;
  for (int d = 0; d < patch.dimension(); ++d) {
    const KnotVector elevated =
        patch.knots()[d].elevated(refined_degree(patch, model.refinement, d));
    try {
      knots.push_back(
          subdivided(elevated, span_parts(model, number, d), model.refinement.widen_ends));
    } catch (const InputError& error) {
      throw InputError("geometry.subdivisions", error.what());
    }
  }
  return knots;
}

Space::Space(const Model& model, int patch, double orientation, std::shared_ptr<LineTables> tables,
             const LayerShares& layers)
    : number_(patch),
      patch_(std::make_shared<Patch>(model.patches[patch])),
      material_(material_of(model, patch)),
      knots_(std::make_shared<std::vector<KnotVector>>(refined_knots(model, patch))),
      tables_(std::move(tables)),
      size_(basis_size(*knots_)),
      orientation_(orientation),
      squared_weight_tests_(model.scheme.mass == Mass::dual_row_sum && dimension() == 1 &&
                            rational()) {
  window_.owned = window_.stored = whole(size_);
  window_.elements = windows().all_elements();
  for (int d = 0; d < dimension(); ++d) {
    reproduction_[d] =
        model.scheme.reproduction ? (*model.scheme.reproduction)[d] : knots()[d].degree();
    if (layers[d] != std::array{0.0, 0.0}) layers_[d] = {knots()[d], layers[d]};
  }
  free_.fill(whole(size_));
  const auto hold_all = [&](const Side& side, const std::array<bool, 3>& fixed) {
    for (int c = 0; c < components() && side.patch == patch; ++c) {
      if (fixed[c]) hold(side, c);
    }
  };
  for (const Support& support : model.supports) hold_all(support.side, support.components);
  for (const PrescribedMotion& motion : model.prescribed_motions) {
    for (const Side& side : motion.sides) hold_all(side, motion.components);
  }
}

Space Space::within(const Window& window) const {
  Space part = *this;
  part.window_ = window;
  part.size_ = window.stored.size();
  if (rational())
    part.weights_ = refine_coefficients(patch_->knots(), knots(), patch_->weights(), window.stored);
  return part;
}

Space Space::with_moduli(ModuliPart part) const {
  Space copy = *this;
  copy.material_.keep_only(part);
  return copy;
}

Index3 Space::in_patch(Index field_point) const {
  Index3 at = unflatten(field_point - offset_, size_);
  for (int d = 0; d < 3; ++d) at[d] += window_.stored.begin[d];
  return at;
}

Box Space::stored_on(const Side& side) const {
  return intersection(window_.stored, side_box(basis_size(knots()), side));
}

void Space::hold(const Side& side, int component) {
  leave_out_side(free_[component], basis_size(knots()), side);
}

bool Space::holds(const Side& side, int component) const {
  const Box& free = free_[component];
  return side.upper ? free.end[side.direction] < knots()[side.direction].size()
                    : free.begin[side.direction] > 0;
}

bool Space::has_layers() const {
  return !std::all_of(layers_.begin(), layers_.end(), std::mem_fn(&LayerProfile::empty));
}

BasisIntegrals Space::integrals() const {
  BasisIntegrals integrals(knots());
  for (int d = 0; d < dimension(); ++d) {
    if (mass_quadrature() == Quadrature::lean || !layers_[d].empty())
      integrals.use_rule(d, knots()[d], mass_rule(d));
  }
  return integrals;
}

KroneckerFactors Space::duals() const {
  KroneckerFactors factors;
  for (int d = 0; d < dimension(); ++d) {
    factors[d] = approximate_dual(knots()[d], reproduction_[d]);
    if (!layers_[d].empty()) factors[d] = balanced(factors[d], knots()[d], integrals().along(d));
  }
  return factors;
}

KroneckerFactors Space::grams() const {
  KroneckerFactors factors;
  for (int d = 0; d < dimension(); ++d)
    factors[d] = gram_matrix(knots()[d], in_window(mass_rule(d), d));
  return stored_part(std::move(factors));
}

KroneckerFactors Space::whole_grams() const {
  KroneckerFactors factors;
  for (int d = 0; d < dimension(); ++d) factors[d] = gram_matrix(knots()[d], mass_rule(d));
  return factors;
}

KroneckerFactors Space::grams_with_end_masses() const {
  KroneckerFactors factors = whole_grams();
  for (int d = 0; d < dimension(); ++d) {
    // An end that is stretched has no fast mode.
    factors[d] = tables_->with_end_masses(
        knots()[d], factors[d], {!layers_[d].has_layer(false), !layers_[d].has_layer(true)});
  }
  return factors;
}

Rule Space::in_window(const Rule& rule, int direction) const {
  const Index begin = points_below(rule, window_.from[direction]);
  const Index end = points_below(rule, window_.to[direction]);
  return {{rule.points.begin() + begin, rule.points.begin() + end},
          {rule.weights.begin() + begin, rule.weights.begin() + end}};
}

BandMatrix Space::stored_part(BandMatrix matrix, int direction) const {
  if (matrix.size() == size_[direction]) return matrix;
  const Index first = window_.stored.begin[direction];
  BandMatrix part(size_[direction], matrix.reach());
  for (Index row = 0; row < part.size(); ++row) {
    for (Index column = part.begin(row); column < part.end(row); ++column)
      part.at(row, column) = matrix(first + row, first + column);
  }
  return part;
}

KroneckerFactors Space::stored_part(KroneckerFactors factors) const {
  for (int d = 0; d < dimension(); ++d) factors[d] = stored_part(std::move(factors[d]), d);
  return factors;
}

BandMatrix Space::owned_rows(BandMatrix matrix, int direction) const {
  matrix = stored_part(std::move(matrix), direction);
  const Box owned = window_.owned.from(window_.stored.begin);
  for (Index row = 0; row < matrix.size(); ++row) {
    if (row >= owned.begin[direction] && row < owned.end[direction]) continue;
    for (Index column = matrix.begin(row); column < matrix.end(row); ++column)
      matrix.at(row, column) = 0.0;
  }
  return matrix;
}

KroneckerFactors Space::owned_rows(KroneckerFactors factors) const {
  for (int d = 0; d < dimension(); ++d) factors[d] = owned_rows(std::move(factors[d]), d);
  return factors;
}

KroneckerFactors Space::condense(KroneckerFactors factors, int component) const {
  const Box& free = free_[component];
  for (int d = 0; d < dimension(); ++d) {
    factors[d] =
        condensed(std::move(factors[d]), free.begin[d] > 0, free.end[d] < knots()[d].size());
  }
  return factors;
}

double Space::element_thickness(int direction, double parameter, const MappedPoint& point) const {
  const KnotVector& own = knots()[direction];
  const Index span = first_bspline(own.knots(), own.degree(), parameter) + own.degree();
  return (own.knots()[span + 1] - own.knots()[span]) * std::abs(point.determinant) /
         norm(point.adjugate[direction]);
}

void Space::refuse_singular(const MappedPoint& point) const {
  throw InputError(
      "geometry",
      message("det J changes sign or vanishes inside the body: it is ", point.determinant, " at ",
              describe(point.position, dimension()), "; check the control points there"));
}

Grid::Grid(const Space& space, std::array<Rule, 3> all_rules) {
  rules.fill({{0.0}, {1.0}});
  for (int d = 0; d < space.dimension(); ++d) {
    whole_size[d] = all_rules[d].size();
    first_point[d] = points_below(all_rules[d], space.window().from[d]);
    rules[d] = space.in_window(std::exchange(all_rules[d], {}), d);
    basis[d] = BasisTable(space.knots()[d], rules[d].points);
    for (Index& first : basis[d].first) first -= space.window().stored.begin[d];
    for (std::size_t i = 0; i < basis[d].slopes.size() && !space.layers(d).empty(); ++i)
      basis[d].slopes[i] /= space.layers(d).stretch(rules[d].points[i / basis[d].order]);
    geometry[d] = BasisTable(space.patch().knots()[d], rules[d].points);
  }
}

std::array<Rule, 3> GridMaker::rules(const Space& space, StressPart part) {
  const bool sparse = part == StressPart::pressure;
  std::array<Rule, 3> rules;
  for (int d = 0; d < space.dimension(); ++d) {
    const KnotVector& knots = space.knots()[d];
    Rule& rule = (sparse ? sparse_rules_ : rules_)[knots.knots()];
    if (rule.points.empty()) rule = sparse ? sparse_rule(knots) : space.rule(d, quadrature_);
    rules[d] = stretched_ ? space.layers(d).weighted(rule) : rule;
  }
  return rules;
}

void leave_out_side(Box& box, const Index3& size, const Side& side) {
  if (side.upper) {
    box.end[side.direction] = size[side.direction] - 1;
  } else {
    box.begin[side.direction] = 1;
  }
}

Box side_box(const Index3& size, const Side& side) {
  Box box = whole(size);
  box.begin[side.direction] = side.upper ? size[side.direction] - 1 : 0;
  box.end[side.direction] = box.begin[side.direction] + 1;
  return box;
}

Grid side_grid(const Space& space, const Side& side) {
  std::array<Rule, 3> rules;
  for (int d = 0; d < space.dimension(); ++d) {
    const KnotVector& knots = space.knots()[d];
    rules[d] = d == side.direction ? single_point(knots, side.upper ? 1.0 : 0.0)
                                   : space.layers(d).weighted(gauss_rule(knots));
  }
  return {space, std::move(rules)};
}

double least_thickness(const Space& space, const Grid& grid, const Index3& at,
                       const MappedPoint& point) {
  double least = HUGE_VAL;
  for (int d = 0; d < space.dimension(); ++d)
    least = std::min(least, space.element_thickness(d, grid.rules[d].points[at[d]], point));
  return least;
}

Grid point_grid(const Space& space, const Point& parameter) {
  std::array<Rule, 3> rules;
  for (int d = 0; d < space.dimension(); ++d) {
    rules[d] = single_point(space.knots()[d], parameter[d]);
  }
  return {space, std::move(rules)};
}

}  // namespace dualdyn
