#include "statics/rigid_motions.hpp"

#include <algorithm>
#include <vector>

#include "spectra/dense_eigen.hpp"

namespace dualdyn {
namespace {

/// For each patch, the lowest patch of the body that it belongs to.
std::vector<int> find_bodies(const Domain& domain) {
  std::vector<int> bodies;
  for (const Space& space : domain.patches()) bodies.push_back(space.number());
  for (const Interface& interface : domain.topology().interfaces) {
    const auto [low, high] =
        std::minmax({bodies[interface.sides[0].patch], bodies[interface.sides[1].patch]});
    std::replace(bodies.begin(), bodies.end(), high, low);
  }
  return bodies;
}

/// A place, and a direction in which it cannot move.
struct Restraint {
  Point position;
  Point direction;
  /// If so, it holds no translation: `position` leads from one place to another that moves like it.
  bool is_period = false;
};

void add_restraints(const Space& patch, const Side& side, const Point& direction,
                    std::vector<Restraint>& restraints) {
  for (const Point& point : side_points(patch.patch(), side))
    restraints.push_back({point, direction});
}

/// A place a little across the edge moves along the normal as the edge does.
void add_clamp(const Patch& patch, const HingeLeaf& leaf, std::vector<Restraint>& restraints) {
  const double length = Extent(patch.control_points()).diagonal();
  for (const double along : {0.1, 0.37, 0.6, 0.9}) {
    Point parameter{along, along, 0.0};
    parameter[leaf.direction] = leaf.upper ? 1.0 : 0.0;
    const MappedPoint point = map_point(patch, parameter);
    const Point across = unit(point.adjugate[leaf.direction]);
    restraints.push_back({{length * across[0], length * across[1], length * across[2]},
                          unit(point.adjugate[2]),
                          true});
  }
}

/// The rigid motions that move no restraint in its direction.
FreeMotions unrestrained_motions(const std::vector<Restraint>& restraints, int components) {
  const int motions = components * (components + 1) / 2;
  if (restraints.empty()) return {motions, std::string("xyz", components)};
  Extent extent;
  double length = 1e-300;
  for (const Restraint& restraint : restraints) {
    if (!restraint.is_period) extent.include(restraint.position);
    length = std::max(length, restraint.is_period ? norm(restraint.position) : extent.diagonal());
  }
  Eigen::MatrixXd gram = Eigen::MatrixXd::Zero(motions, motions);
  for (const auto& [position, direction, is_period] : restraints) {
    const Point moment = cross(is_period ? position : difference(position, extent.low), direction);
    Eigen::VectorXd moved(motions);
    for (int c = 0; c < components; ++c) moved[c] = is_period ? 0.0 : direction[c];
    // A plane body turns only about z.
    for (int k = components; k < motions; ++k) moved[k] = moment[2 - (k - components)] / length;
    gram += moved * moved.transpose();
  }
  const Eigensystem held = symmetric_eigensystem(gram, Eigen::MatrixXd::Identity(motions, motions));
  const double nothing = 1e-13 * gram.trace();
  FreeMotions free{static_cast<int>((held.values.real().array() <= nothing).count()), ""};
  for (int c = 0; c < components; ++c) {
    if (gram(c, c) <= nothing) free.axes += "xyz"[c];
  }
  return free;
}

}  // namespace

std::map<int, FreeMotions> free_rigid_motions(const Domain& domain) {
  const std::vector<int> bodies = find_bodies(domain);
  std::map<int, std::vector<Restraint>> restraints;
  for (const Space& patch : domain.patches()) {
    std::vector<Restraint>& own = restraints[bodies[patch.number()]];
    for (int i = 0; i < 2 * domain.dimension(); ++i) {
      const Side side{i / 2, i % 2 == 1, patch.number()};
      for (int c = 0; c < domain.components(); ++c) {
        Point axis{};
        axis[c] = 1.0;
        if (patch.holds(side, c)) add_restraints(patch, side, axis, own);
      }
    }
  }
  for (const Side& side : domain.sliding_sides()) {
    const Space& patch = domain.patches()[side.patch];
    add_restraints(patch, side, flat_normal(patch.patch(), side).value_or(Point{}),
                   restraints[bodies[side.patch]]);
  }
  for (const Interface& interface : domain.topology().interfaces) {
    for (int c = 0; c < domain.components() && interface.period != Point{}; ++c) {
      Point axis{};
      axis[c] = 1.0;
      restraints[bodies[interface.sides[0].patch]].push_back({interface.period, axis, true});
    }
  }
  for (const Hinge& hinge : domain.hinges()) {
    if (hinge.size() == 1)
      add_clamp(domain.patches()[hinge[0].patch].patch(), hinge[0],
                restraints[bodies[hinge[0].patch]]);
  }
  std::map<int, FreeMotions> motions;
  for (const auto& [body, own] : restraints)
    motions[body] = unrestrained_motions(own, domain.components());
  return motions;
}

int rigid_mode_count(const Domain& domain) {
  int sum = 0;
  for (const auto& entry : free_rigid_motions(domain)) sum += entry.second.count;
  return sum;
}

}  // namespace dualdyn
