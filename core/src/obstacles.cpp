#include "obstacles.hpp"

#include <algorithm>
#include <cmath>

#include <dualdyn/error.hpp>

#include "message.hpp"
#include "validation.hpp"

namespace dualdyn {
namespace {

Rule contact_rule(const KnotVector& knots) {
  const Rule inner = gauss_rule({0.0, 1.0}, knots.degree() / 2 + 1 + (knots.degree() == 1 ? 1 : 0));
  const Rule outer = gauss_rule({0.0, 1.0}, std::max(4, knots.degree() + 1));
  const std::vector<double> breaks = knots.breaks();
  Rule rule;
  for (std::size_t i = 0; i + 1 < breaks.size(); ++i)
    rule.append(i == 0 || i + 2 == breaks.size() ? outer : inner, breaks[i], breaks[i + 1]);
  return rule;
}

/// The elements at an edge or at a kink have Lobatto's five points, of which one lies on that line.
Rule shell_contact_rule(const KnotVector& knots) {
  const Rule inner = gauss_rule({0.0, 1.0}, knots.degree() / 2 + 1);
  const double node = (1 - std::sqrt(3.0 / 7)) / 2;
  const Rule outer{{1e-9, node, 0.5, 1 - node, 1 - 1e-9},
                   {1.0 / 20, 49.0 / 180, 16.0 / 45, 49.0 / 180, 1.0 / 20}};
  const std::vector<double>& all = knots.knots();
  const int degree = knots.degree();
  Rule rule;
  for (Index i = degree; i < knots.size(); ++i) {
    const bool is_outer = all[i + 1 - degree] == all[i] || all[i + 1] == all[i + degree];
    if (all[i] < all[i + 1]) rule.append(is_outer ? outer : inner, all[i], all[i + 1]);
  }
  return rule;
}

bool holds_normal(const Domain& domain, const Side& side) {
  const std::vector<Side>& sliding = domain.sliding_sides();
  if (std::count(sliding.begin(), sliding.end(), side) > 0) return true;
  const Space& patch = domain.patches()[side.patch];
  const std::optional<Point> normal =
      patch.dimension() > 1 ? flat_normal(patch.patch(), side) : std::nullopt;
  for (int c = 0; c < patch.components(); ++c) {
    if (!patch.holds(side, c) && (!normal || std::abs((*normal)[c]) > 1e-6)) return false;
  }
  return true;
}

/// Both faces of a shell touch through the same points.
std::vector<Side> contact_faces(const Contact& contact, const Domain& domain,
                                const std::string& key) {
  if (!std::all_of(contact.sides.begin(), contact.sides.end(), is_face))
    throw InputError(key, "a shell touches with its surface, so choose patches and not edges");
  std::vector<Side> faces;
  for (const Space& patch : domain.patches()) {
    const auto is_own = [&](const Side& side) { return side.patch == patch.number(); };
    if (contact.sides.empty() || std::any_of(contact.sides.begin(), contact.sides.end(), is_own))
      faces.push_back({2, true, patch.number()});
  }
  return faces;
}

/// The part of a vector that is normal to a cylinder's axis, or all of it for a sphere.
double length_across(const Contact& contact, const Point& vector) {
  if (contact.shape == ObstacleShape::sphere) return norm(vector);
  const Point& axis = contact.direction;
  const double length = std::hypot(axis[0], axis[1], axis[2]);
  return norm(cross(vector, {axis[0] / length, axis[1] / length, axis[2] / length}));
}

}  // namespace

std::string contact_key(std::size_t number) {
  return message("contact[", number, "]");
}

void check_obstacle(const Contact& contact, int dimension, const std::string& key) {
  constexpr std::array names{".plane", ".sphere", ".cylinder"};
  const std::string shape = key + names.at(static_cast<std::size_t>(contact.shape));
  const bool is_plane = contact.shape == ObstacleShape::plane;
  for (int d = 0; d < 3; ++d) {
    const bool points_out = contact.point[d] != 0.0 || contact.displacement[d] ||
                            (is_plane && contact.direction[d] != 0.0);
    if (!std::isfinite(contact.point[d] + contact.direction[d]) || (d >= dimension && points_out))
      throw InputError(shape, message("needs finite vectors in ", dimension, "D"));
  }
  if (contact.shape != ObstacleShape::sphere && contact.direction == Point{})
    throw InputError(shape + (is_plane ? ".normal" : ".axis"), "must not be zero");
  if (is_plane && contact.hollow) throw InputError(shape, "cannot be hollow");
  if (!is_plane && dimension == 1) throw InputError(shape, "a bar can meet only a plane");
  if (!is_plane && !(contact.radius > 0.0 && std::isfinite(contact.radius)))
    throw InputError(shape + ".radius", message("must be positive, not ", contact.radius));
  if (contact.shape == ObstacleShape::cylinder && dimension == 2 &&
      (contact.direction[0] != 0.0 || contact.direction[1] != 0.0))
    throw InputError(shape + ".axis", "must be along z in 2D");
  if (!(contact.friction >= 0.0 && std::isfinite(contact.friction)))
    throw InputError(key + ".friction",
                     message("must be zero or positive, not ", contact.friction));
  if (!(contact.stiffness_factor >= 1e-3 && contact.stiffness_factor <= 1e3)) {
    throw InputError(key + ".stiffness_factor",
                     message("must be from 0.001 to 1000, not ", contact.stiffness_factor));
  }
}

std::vector<Side> contact_sides(const Contact& contact, const Domain& domain,
                                const std::string& key) {
  if (domain.is_shell()) return contact_faces(contact, domain, key);
  const std::vector<Side>& outer = domain.topology().outer_sides;
  for (const Side& side : contact.sides) {
    if (std::count(outer.begin(), outer.end(), side) == 0)
      throw InputError(key, describe(side) + " is no outer side");
  }
  std::vector<Side> sides;
  for (const Side& side : outer) {
    if (contact.sides.empty() ? !holds_normal(domain, side)
                              : std::count(contact.sides.begin(), contact.sides.end(), side) > 0)
      sides.push_back(side);
  }
  return sides;
}

std::array<Rule, 3> contact_rules(const Space& space, const Side& side) {
  std::array<Rule, 3> rules;
  for (int d = 0; d < space.dimension(); ++d) {
    const KnotVector& knots = space.knots()[d];
    rules[d] = d == side.direction ? Rule{{side.upper ? knots.back() : knots.front()}, {1.0}}
               : space.material().is_shell() ? shell_contact_rule(knots)
                                             : contact_rule(knots);
  }
  return rules;
}

bool slips_between_points(const Contact& contact, const Domain& domain, const std::string& key) {
  if (contact.shape == ObstacleShape::plane || contact.hollow) return false;
  double least_distance = HUGE_VAL;
  double width = 0.0;
  for (const Side& side : contact_sides(contact, domain, key)) {
    const Space& space = domain.patches()[side.patch];
    // The weights of one Gauss point per element are the lengths of the spans.
    std::array<Rule, 3> middles = contact_rules(space, side);
    for (int d = 0; d < space.dimension(); ++d) {
      if (d != side.direction) middles[d] = gauss_rule(space.knots()[d].breaks(), 1);
    }
    const Grid grid(space, middles);
    GridMap map(space.patch(), grid.geometry, whole(grid.size()));
    for_each_index(whole(grid.size()), [&](const Index3& at) {
      Matrix3 tangents;
      const Point position = map.with_tangents(at, tangents).position;
      const double distance = length_across(contact, difference(position, contact.point));
      if (distance >= least_distance) return;
      least_distance = distance;
      width = 0.0;
      for (int d = 0; d < space.dimension(); ++d) {
        if (d != side.direction)
          width = std::max(width, length_across(contact, tangents[d]) * middles[d].weights[at[d]]);
      }
    });
  }
  return 2 * contact.radius < width;
}

std::vector<std::string> reaction_names(const Model& model) {
  std::vector<std::string> names;
  names.reserve(model.prescribed_motions.size() + model.contacts.size());
  for (const PrescribedMotion& motion : model.prescribed_motions) names.push_back(motion.name);
  for (const Contact& contact : model.contacts) names.push_back(contact.name);
  return names;
}

}  // namespace dualdyn
