#include "space.hpp"

#include <algorithm>
#include <utility>

#include <dualdyn/error.hpp>

#include "dual_basis.hpp"
#include "message.hpp"
#include "refinement.hpp"
#include "validation.hpp"

namespace dualdyn {
namespace {

/// As KnotVector::subdivided, but with the outermost parts 2 and the next 1.5 times as long.
KnotVector subdivided_with_wide_ends(const KnotVector& knots, Index parts) {
  const std::vector<double> breaks = knots.breaks();
  const Index elements = parts * static_cast<Index>(breaks.size() - 1);
  std::vector<double> cuts;
  for (std::size_t span = 0; span + 1 < breaks.size(); ++span) {
    std::vector<double> ends{0.0};
    for (Index element = parts * static_cast<Index>(span);
         element < parts * static_cast<Index>(span + 1); ++element) {
      const Index depth = std::min(element, elements - 1 - element);
      ends.push_back(ends.back() + (depth == 0 ? 2.0 : depth == 1 ? 1.5 : 1.0));
    }
    for (Index part = 1; part < parts; ++part) {
      cuts.push_back(breaks[span] + (breaks[span + 1] - breaks[span]) * (ends[part] / ends.back()));
    }
  }
  return knots.inserted(cuts);
}

std::vector<KnotVector> refined_knots(const Patch& patch, const Refinement& refinement) {
  std::vector<KnotVector> knots;
  for (int d = 0; d < patch.dimension(); ++d) {
    const KnotVector elevated = patch.knots()[d].elevated(refined_degree(patch, refinement, d));
    try {
      const Index parts = refinement.subdivisions[d];
      knots.push_back(refinement.widen_ends ? subdivided_with_wide_ends(elevated, parts)
                                            : elevated.subdivided(parts));
    } catch (const InputError& error) {
      throw InputError("geometry.subdivisions", error.what());
    }
  }
  return knots;
}

Rule single_point(const KnotVector& knots, double fraction) {
  return {{knot_at(knots, fraction)}, {1.0}};
}

}  // namespace

Space::Space(const Model& model, int patch, double orientation)
    : number_(patch),
      patch_(model.patches[patch]),
      material_(material_of(model, patch)),
      knots_(refined_knots(patch_, model.refinement)),
      size_(basis_size(knots_)),
      orientation_(orientation),
      squared_weight_tests_(model.scheme.mass == Mass::dual_row_sum && dimension() == 1 &&
                            !patch_.weights().empty()) {
  if (!patch_.weights().empty()) {
    weights_ = refine_coefficients(patch_.knots(), knots_, patch_.weights());
  }
  for (int d = 0; d < dimension(); ++d) {
    reproduction_[d] =
        model.scheme.reproduction ? (*model.scheme.reproduction)[d] : knots_[d].degree();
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

void Space::hold(const Side& side, int component) {
  if (side.upper) {
    free_[component].end[side.direction] = size_[side.direction] - 1;
  } else {
    free_[component].begin[side.direction] = 1;
  }
}

bool Space::holds(const Side& side, int component) const {
  const Box& free = free_[component];
  return side.upper ? free.end[side.direction] < size_[side.direction]
                    : free.begin[side.direction] > 0;
}

KroneckerFactors Space::duals() const {
  KroneckerFactors factors;
  for (int d = 0; d < dimension(); ++d) factors[d] = approximate_dual(knots_[d], reproduction_[d]);
  return factors;
}

KroneckerFactors Space::grams() const {
  KroneckerFactors factors;
  for (int d = 0; d < dimension(); ++d) factors[d] = gram_matrix(knots_[d], gauss_rule(knots_[d]));
  return factors;
}

KroneckerFactors Space::decouple(KroneckerFactors factors, int component) const {
  for (int d = 0; d < dimension(); ++d) {
    BandMatrix& matrix = factors[d];
    for (const Index end : {Index{0}, size_[d] - 1}) {
      if (end >= free_[component].begin[d] && end < free_[component].end[d]) continue;
      for (Index other = matrix.begin(end); other < matrix.end(end); ++other) {
        matrix.at(end, other) = matrix.at(other, end) = other == end ? 1.0 : 0.0;
      }
    }
  }
  return factors;
}

KroneckerFactors Space::condense(KroneckerFactors factors, int component) const {
  const Box& free = free_[component];
  for (int d = 0; d < dimension(); ++d) {
    factors[d] = condensed(std::move(factors[d]), free.begin[d] > 0, free.end[d] < size_[d]);
  }
  return factors;
}

void Space::refuse_singular(const MappedPoint& point) const {
  throw InputError(
      "geometry",
      message("det J changes sign or vanishes inside the body: it is ", point.determinant, " at ",
              describe(point.position, dimension()), "; check the control points there"));
}

Grid::Grid(const Space& space, std::array<Rule, 3> rules) : rules(std::move(rules)) {
  for (int d = 0; d < 3; ++d) {
    if (d < space.dimension()) {
      basis[d] = BasisTable(space.knots()[d], this->rules[d].points);
      geometry[d] = BasisTable(space.patch().knots()[d], this->rules[d].points);
    } else {
      this->rules[d] = {{0.0}, {1.0}};
    }
  }
}

Grid GridMaker::operator()(const Space& space) {
  std::array<Rule, 3> rules;
  for (int d = 0; d < space.dimension(); ++d) {
    const KnotVector& knots = space.knots()[d];
    Rule& rule = rules_[knots.knots()];
    if (rule.points.empty())
      rule = quadrature_ == Quadrature::reduced ? reduced_rule(knots) : gauss_rule(knots);
    rules[d] = rule;
  }
  return {space, std::move(rules)};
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
    rules[d] =
        d == side.direction ? single_point(knots, side.upper ? 1.0 : 0.0) : gauss_rule(knots);
  }
  return {space, std::move(rules)};
}

Grid point_grid(const Space& space, const Point& parameter) {
  std::array<Rule, 3> rules;
  for (int d = 0; d < space.dimension(); ++d) {
    rules[d] = single_point(space.knots()[d], parameter[d]);
  }
  return {space, std::move(rules)};
}

}  // namespace dualdyn
