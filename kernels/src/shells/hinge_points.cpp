#include "shells/hinge_points.hpp"

#include <algorithm>
#include <map>
#include <set>

#include <dualdyn/error.hpp>

#include "message.hpp"
#include "shells/shell_law.hpp"

namespace dualdyn {
namespace {

/// A leaf's spring over the stiffness that its lifted curvature has anyway. It keeps the leaf from
/// turning while the splines bend back by just as much. A coarse mesh is most accurate with about
/// 4, but that would shorten the step, unless the membrane sets it: in `slender` elements, which
/// are wide beside the thickness.
double spring_share(int degree, double slender) {
  return std::min(4.0, (degree == 2 ? 2.0 : 0.25) + slender * slender / std::pow(degree - 1, 4));
}

Vector3<double> as_vector(const Point& point, double factor = 1.0) {
  return {{factor * point[0], factor * point[1], factor * point[2]}};
}

/// The values at the points of the polynomial L with Σ weight · L · f = f(0) for all polynomials f
/// of its degree. It is the sum of φ(0) φ over those that are orthonormal under the rule.
std::vector<double> extrapolating_polynomial(const Rule& rule, int degree) {
  std::vector<std::vector<double>> basis;  // at the points, and then at 0
  std::vector<double> sum(rule.size());
  const auto product = [&](const std::vector<double>& a, const std::vector<double>& b) {
    double own = 0.0;
    for (Index q = 0; q < rule.size(); ++q) own += rule.weights[q] * a[q] * b[q];
    return own;
  };
  for (int k = 0; k <= degree; ++k) {
    std::vector<double> next = k == 0 ? std::vector(rule.size() + 1, 1.0) : basis.back();
    for (Index q = 0; q <= rule.size() && k > 0; ++q)
      next[q] *= q < rule.size() ? rule.points[q] : 0.0;
    for (const std::vector<double>& earlier : basis) {
      const double overlap = product(next, earlier);
      for (Index q = 0; q <= rule.size(); ++q) next[q] -= overlap * earlier[q];
    }
    const double length = std::sqrt(product(next, next));
    for (double& entry : next) entry /= length;
    for (Index q = 0; q < rule.size(); ++q) sum[q] += next.back() * next[q];
    basis.push_back(std::move(next));
  }
  return sum;
}

}  // namespace

/// A leaf along its whole hinge. Its grid has the line itself, and then the quadrature points in
/// its first element.
class HingePoints::Leaf {
 public:
  Leaf(const Domain& domain, const HingeLeaf& leaf, GridMaker& grid_of)
      : leaf_(leaf),
        own_(domain.space_of(leaf.patch)),
        space_(own_ != nullptr ? *own_ : domain.patches()[leaf.patch]) {
    const std::array<Rule, 3> rules = grid_of.rules(space_);
    along_ = rules[1 - leaf.direction];
    const Rule& across = rules[leaf.direction];
    const auto [from, to] = leaf.element(space_);
    const double margin = 1e-9 * (to - from);
    const auto count_below = [](const Rule& rule, double limit) {
      return std::lower_bound(rule.points.begin(), rule.points.end(), limit) - rule.points.begin();
    };
    first_across_ = count_below(across, from + margin);
    across_ = {leaf.parameter()};
    for (Index q = first_across_; q < count_below(across, to - margin); ++q) {
      across_.push_back(across.points[q]);
      strip_.points.push_back(across.points[q] - leaf.knot);
      strip_.weights.push_back(across.weights[q]);
    }
    // The curvature across has two degrees less than the splines.
    const int degree = space_.knots()[leaf.direction].degree() - 2;
    lift_ = extrapolating_polynomial(strip_, std::min(degree, static_cast<int>(strip_.size()) - 1));
    surface_.emplace(space_, leaf.direction == 0 ? across_ : along_.points,
                     leaf.direction == 0 ? along_.points : across_);
    for (int d = 0; d < 2; ++d) window_begin_[d] = count_below(rules[d], space_.window().from[d]);
  }

  Index size() const { return along_.size(); }
  int patch() const { return leaf_.patch; }

  /// Where a point of the hinge lies along this leaf, from 0 to 1.
  double fraction(Index point) const {
    const KnotVector& knots = space_.knots()[1 - leaf_.direction];
    const double own =
        (along_.points[index(point)] - knots.front()) / (knots.back() - knots.front());
    return leaf_.reversed ? 1 - own : own;
  }

  bool lies_in(const Window& window, Index point) const {
    const auto holds = [&](int d, double x) { return window.from[d] <= x && x < window.to[d]; };
    return holds(leaf_.direction, leaf_.parameter()) &&
           holds(1 - leaf_.direction, along_.points[index(point)]);
  }

  LeafPoint geometry(Index point) const {
    const SurfacePoint edge = surface_->point(place(point, 0));
    LeafPoint found{};
    found.tangents[0] = as_vector(edge.derivatives[1 - leaf_.direction], sense());
    found.tangents[1] = as_vector(edge.derivatives[leaf_.direction]);
    found.edge = as_vector(unit(edge.derivatives[1 - leaf_.direction]), sense());
    found.normal = as_vector(edge.normal(), normal_sign());
    const int degree = space_.knots()[leaf_.direction].degree();
    const auto [from, to] = leaf_.element(space_);
    const double span = to - from;
    for (Index q = 0; q < strip_.size(); ++q) {
      const SurfacePoint inner = surface_->point(place(point, q + 1));
      const Moduli moduli = space_.material().moduli(inner.position);
      const double thickness = space_.material().area(inner.position);
      const double stiffness = spring_share(degree, span * height(inner) / thickness) *
                               (moduli.lame + 2 * moduli.shear) * std::pow(thickness, 3) / 12;
      found.spring += stiffness * along_.weights[index(point)] * strip_.weights[q] *
                      norm(inner.area_vector()) * std::pow(lift_[q] / height(inner), 2);
    }
    return found;
  }

  /// Only two rows of functions have a slope on the line.
  void add_shapes(Index point, std::vector<LeafShape>& shapes) const {
    const Index3 at = place(point, 0);
    const int d = leaf_.direction;
    const CurveTable& table = surface_->basis(d);
    const Index first =
        space_.window().stored.begin[d] + table.first[0] + (leaf_.upper ? table.order - 2 : 0);
    surface_->for_each_shape(at, surface_->point(at), [&](const SurfaceShape& shape) {
      const Index row = space_.in_patch(shape.point)[d] - first;
      if (row == 0 || row == 1)
        shapes.push_back({shape.point, {sense() * shape.derivatives[1 - d], shape.derivatives[d]}});
    });
  }

  void add_lifts(Index point, ShellInterior& interior, std::vector<LeafLift>& lifts) const {
    const int d = leaf_.direction;
    // The unit tangent times the normal points against the parameter across. The interior's
    // curvature is that along its own normal.
    const double sign = (leaf_.upper ? -1 : 1) * normal_sign();
    for (Index q = 0; q < strip_.size(); ++q) {
      const SurfacePoint inner = surface_->point(place(point, q + 1));
      Index3 at = place(point, first_across_ + q);
      for (int k = 0; k < 2; ++k) at[k] -= window_begin_[k];
      lifts.push_back(
          {interior.place_lift(*own_, at, LiftEntries::curvature + 2 * d + (leaf_.upper ? 1 : 0)),
           interior.place_lift(*own_, at, LiftEntries::moment + d),
           sign * lift_[q] * height(inner) * inner.weight});
    }
  }

 private:
  Index index(Index point) const { return leaf_.reversed ? size() - 1 - point : point; }
  Index3 place(Index point, Index across) const {
    return leaf_.direction == 0 ? Index3{across, index(point), 0} : Index3{index(point), across, 0};
  }
  double sense() const { return leaf_.reversed ? -1.0 : 1.0; }

  /// The leaf's normal over the cross product of the tangents along u and v.
  double normal_sign() const { return leaf_.direction == 0 ? -sense() : sense(); }

  /// The distance from the line per unit of the parameter across.
  double height(const SurfacePoint& point) const {
    return norm(point.area_vector()) / norm(point.derivatives[1 - leaf_.direction]);
  }

  HingeLeaf leaf_;
  const Space* own_;  // null if this rank has nothing of the patch
  const Space& space_;
  Rule along_;
  std::vector<double> across_;
  Rule strip_;  // in the first element, from the line
  Index first_across_;
  std::vector<double> lift_;
  std::optional<SurfaceGrid> surface_;
  Index window_begin_[2];
};

HingePoints::HingePoints(const Domain& domain, Quadrature quadrature, ShellInterior& interior) {
  GridMaker grid_of(quadrature);
  for (const Hinge& hinge : domain.hinges()) {
    most_leaves = std::max(most_leaves, static_cast<int>(hinge.size()));
    const auto is_near = [&](const HingeLeaf& leaf) {
      return domain.space_of(leaf.patch) != nullptr;
    };
    if (std::none_of(hinge.begin(), hinge.end(), is_near)) continue;
    std::vector<Leaf> all;
    for (const HingeLeaf& leaf : hinge) all.emplace_back(domain, leaf, grid_of);
    for (const Leaf& leaf : all) {
      bool matches = leaf.size() == all.front().size();
      for (Index point = 0; matches && point < leaf.size(); ++point)
        matches = std::abs(leaf.fraction(point) - all.front().fraction(point)) < 1e-4;
      if (matches) continue;
      throw InputError("scheme.quadrature",
                       message("patches ", all.front().patch(), " and ", leaf.patch(),
                               " have other points along their joint; use \"gauss\""));
    }
    for (Index point = 0; point < all.front().size(); ++point)
      add_point(domain, all, point, interior);
  }
  list_sources();
}

void HingePoints::add_point(const Domain& domain, const std::vector<Leaf>& all, Index point,
                            ShellInterior& interior) {
  std::set<int> ranks;
  std::vector<bool> is_here;
  for (const Leaf& leaf : all) {
    for (const auto& [rank, window] : domain.holders(leaf.patch())) {
      if (!leaf.lies_in(window, point)) continue;
      ranks.insert(rank);
      is_here.push_back(rank == domain.share().rank);
    }
  }
  if (ranks.erase(domain.share().rank) == 0) return;
  sharing.emplace_back().ranks.assign(ranks.begin(), ranks.end());

  const Index first = first_leaves.back();
  double springs = 0.0;
  for (std::size_t k = 0; k < all.size(); ++k) {
    LeafPoint& own = leaves.emplace_back(all[k].geometry(point));
    const Vector3<double>& normal = leaves[first].normal;
    own.cosine = normal.dot(own.normal);
    own.sine = normal.cross(own.normal).dot(own.edge);
    springs += own.spring;
    own.shapes[0] = static_cast<Index>(shapes.size());
    own.lifts[0] = static_cast<Index>(lifts.size());
    if (is_here[k]) {
      all[k].add_shapes(point, shapes);
      all[k].add_lifts(point, interior, lifts);
    }
    own.shapes[1] = static_cast<Index>(shapes.size());
    own.lifts[1] = static_cast<Index>(lifts.size());
  }
  first_leaves.push_back(static_cast<Index>(leaves.size()));
  for (Index k = first; k < first_leaves.back() && all.size() > 1; ++k)
    leaves[k].share = leaves[k].spring / springs;
}

void HingePoints::list_sources() {
  std::map<Index, std::vector<LeafShape>> by_point;
  for (std::size_t leaf = 0; leaf < leaves.size(); ++leaf) {
    for (Index k = leaves[leaf].shapes[0]; k < leaves[leaf].shapes[1]; ++k)
      by_point[shapes[k].index].emplace_back(shapes[k]).index = static_cast<Index>(leaf);
  }
  for (const auto& [point, own] : by_point) {
    control_points.push_back(point);
    sources.insert(sources.end(), own.begin(), own.end());
    first_sources.push_back(static_cast<Index>(sources.size()));
  }
}

}  // namespace dualdyn
