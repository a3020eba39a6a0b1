#include "domain.hpp"

#include <algorithm>
#include <map>
#include <unordered_map>

#include <dualdyn/error.hpp>

#include "message.hpp"
#include "validation.hpp"

namespace dualdyn {
namespace {

/// Disjoint sets of those control points that are joined to any other.
class PointSets {
 public:
  void join(Index a, Index b) {
    a = root(a);
    b = root(b);
    parents_[std::max(a, b)] = std::min(a, b);
  }

  std::vector<Joint> joints() {
    std::map<Index, Joint> by_root;
    for (const auto& entry : parents_) by_root[root(entry.first)].copies.push_back(entry.first);
    std::vector<Joint> joints;
    for (auto& entry : by_root) {
      std::sort(entry.second.copies.begin(), entry.second.copies.end());
      if (entry.second.copies.size() > 1) joints.push_back(std::move(entry.second));
    }
    return joints;
  }

 private:
  Index root(Index point) {
    parents_.try_emplace(point, point);
    while (parents_[point] != point) point = parents_[point] = parents_[parents_[point]];
    return point;
  }

  std::unordered_map<Index, Index> parents_;
};

Index point_in_field(const Space& space, const Index3& at) {
  return space.offset() + flatten(at, space.size());
}

}  // namespace

Domain::Domain(const Model& model) {
  validate(model);
  const std::vector<double> signs = orientations(model.patches);
  topology_ = find_topology(model.patches, model.joining);
  Index all = 0;
  for (const double sign : signs)
    all += spaces_.emplace_back(model, static_cast<int>(spaces_.size()), sign).points();
  Index offset = 0;
  for (Space& space : spaces_) {
    space.place(offset, all);
    offset += space.points();
  }
  check_refined_interfaces();
  const std::vector<Side>& outer = topology_.outer_sides;
  for (const Side& side : model.absorbing_sides) {
    if (std::find(outer.begin(), outer.end(), side) == outer.end())
      throw InputError("boundary", describe(side) + " is no outer side, so it cannot absorb");
  }
  share_supports();
  find_joints();
  count_dofs();
  if (free_dofs_ == 0) {
    throw InputError("boundary",
                     "the supports fix every unknown; raise geometry.subdivisions or the degree");
  }
}

void Domain::check_refined_interfaces() const {
  for (const Interface& interface : topology_.interfaces) {
    const auto& [first, second] = interface.sides;
    for (int along = 0; along + 1 < dimension(); ++along) {
      const int d = directions_along(first)[along];
      const int e = interface.partner_direction(along);
      const KnotVector& a = spaces_[first.patch].knots()[d];
      const KnotVector& b = spaces_[second.patch].knots()[e];
      if (same_knots(a, b, interface.reversed[along])) continue;
      throw InputError(
          a.degree() != b.degree() ? "geometry.degree" : "geometry.subdivisions",
          message(describe(first), " and ", describe(second), " no longer conform: direction ",
                  direction_name(d), " of the one, with ", a.size(), " control points of degree ",
                  a.degree(), ", runs along direction ", direction_name(e), " of the other, with ",
                  b.size(), " of degree ", b.degree(), ". Give both directions the same number"));
    }
  }
}

void Domain::share_supports() {
  for (const Interface& interface : topology_.interfaces) {
    const auto& [a, b] = interface.sides;
    for (int c = 0; c < components(); ++c) {
      if (spaces_[a.patch].holds(a, c)) spaces_[b.patch].hold(b, c);
      if (spaces_[b.patch].holds(b, c)) spaces_[a.patch].hold(a, c);
    }
  }
}

void Domain::find_joints() {
  PointSets sets;
  for (const Interface& interface : topology_.interfaces) {
    const Space& a = spaces_[interface.sides[0].patch];
    const Space& b = spaces_[interface.sides[1].patch];
    for_each_index(side_box(a.size(), interface.sides[0]), [&](const Index3& at) {
      sets.join(point_in_field(a, at), point_in_field(b, interface.partner(at, b.size())));
    });
  }
  for (const Collapse& collapse : topology_.collapses) {
    const Space& space = spaces_[collapse.side.patch];
    for_each_index(collapse.points(space.size()), [&](const Index3& at) {
      Index3 first = at;
      first[collapse.direction] = 0;
      sets.join(point_in_field(space, at), point_in_field(space, first));
    });
  }
  joints_ = sets.joints();
}

const Space& Domain::space_at(Index point) const {
  return *std::partition_point(spaces_.begin(), spaces_.end(), [&](const Space& space) {
    return space.offset() + space.points() <= point;
  });
}

void Domain::count_dofs() {
  dofs_ = entries();
  for (const Space& space : spaces_) {
    for (int c = 0; c < components(); ++c) free_dofs_ += space.free_box(c).count();
  }
  for (Joint& joint : joints_) {
    dofs_ -= static_cast<Index>(joint.copies.size() - 1) * components();
    for (const Index point : joint.copies) {
      const Space& space = space_at(point);
      const Index3 at = unflatten(point - space.offset(), space.size());
      for (int c = 0; c < components(); ++c) {
        const bool free = space.free_box(c).contains(at);
        free_dofs_ -= free ? 1 : 0;
        joint.fixed[c] = joint.fixed[c] || !free;
      }
    }
    for (int c = 0; c < components(); ++c) free_dofs_ += joint.fixed[c] ? 0 : 1;
  }
}

void Domain::clear_fixed(double* field) const {
  for (int c = 0; c < components(); ++c) {
    for (const Space& space : spaces_) {
      for (int i = 0; i < 2 * dimension(); ++i) {
        const Side side{i / 2, i % 2 == 1};
        if (!space.holds(side, c)) continue;
        for_each_index(side_box(space.size(), side), [&](const Index3& at) {
          field[space.entry(c, flatten(at, space.size()))] = 0.0;
        });
      }
    }
    for (const Joint& joint : joints_) {
      if (!joint.fixed[c]) continue;
      for (const Index point : joint.copies) field[c * points() + point] = 0.0;
    }
  }
}

Location Domain::locate(const Location& location, const std::string& key) const {
  if (location.parametric) return location;
  for (const Space& space : spaces_) {
    if (const auto found = dualdyn::locate(space.patch(), location.coordinates))
      return {*found, true, space.number()};
  }
  throw InputError(key + ".point", describe(location.coordinates, dimension()) +
                                       " is outside the body; move it inside (coordinates count "
                                       "after geometry.scale), or give `parameter` instead");
}

}  // namespace dualdyn
