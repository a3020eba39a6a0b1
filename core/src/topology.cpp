#include "topology.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <optional>
#include <tuple>

#include <dualdyn/error.hpp>

#include "message.hpp"
#include "side_samples.hpp"
#include "space.hpp"

namespace dualdyn {
namespace {

constexpr double relative_tolerance = 1e-6;  // of lengths, knots and weights
constexpr double share_of_thickness = 1e-3;

/// The least, over the directions, of the longest line of the control net.
double thickness(const Patch& patch) {
  const Index3 size = basis_size(patch.knots());
  double least = HUGE_VAL;
  for (int d = 0; d < patch.dimension(); ++d) {
    double longest = 0.0;
    for_each_index(side_box(size, {d, false}), [&](const Index3& start) {
      const Point* line = &patch.control_points()[flatten(start, size)];
      const Index stride = strides(size)[d];
      double length = 0.0;
      for (Index i = 1; i < size[d]; ++i)
        length += norm(difference(line[i * stride], line[(i - 1) * stride]));
      longest = std::max(longest, length);
    });
    least = std::min(least, longest);
  }
  return least;
}

/// Compares control points in pairs. Their weights must all have one ratio.
class NetComparison {
 public:
  void add(const Patch& a, Index i, const Patch& b, Index j) {
    gap_ = std::max(gap_, norm(difference(a.control_points()[i], b.control_points()[j])));
    const double ratio = weight(a, i) / weight(b, j);
    if (!ratio_) ratio_ = ratio;
    if (std::abs(ratio / *ratio_ - 1) > relative_tolerance) gap_ = HUGE_VAL;
  }
  double gap() const { return gap_; }

 private:
  static double weight(const Patch& patch, Index i) {
    return patch.weights().empty() ? 1.0 : patch.weights()[i];
  }

  double gap_ = 0.0;
  std::optional<double> ratio_;
};

bool holds(const Patch& patch, const Collapse& collapse, double tolerance) {
  const Index3 size = basis_size(patch.knots());
  Box first = collapse.points(size);
  first.end[collapse.direction] = 1;
  for (Index i = 1; i < size[collapse.direction]; ++i) {
    NetComparison comparison;
    for_each_index(first, [&](const Index3& at) {
      const Index point = flatten(at, size);
      comparison.add(patch, point, patch, point + i * strides(size)[collapse.direction]);
    });
    if (comparison.gap() > tolerance) return false;
  }
  return true;
}

Patch with_degree(const Patch& patch, int direction, int degree) {
  std::vector<KnotVector> knots = patch.knots();
  knots[direction] = knots[direction].elevated(degree);
  return patch.refined(knots);
}

/// Infinite if the knots or the weights differ. Degrees may differ, since a case raises them.
double gap_of(const Patch& a, const Patch& b, const Interface& trial) {
  for (int along = 0; along + 1 < a.dimension(); ++along) {
    const int d = directions_along(trial.sides[0])[along];
    const int e = trial.partner_direction(along);
    const int degree = std::max(a.knots()[d].degree(), b.knots()[e].degree());
    if (!same_knots(a.knots()[d].elevated(degree), b.knots()[e].elevated(degree),
                    trial.reversed[along]))
      return HUGE_VAL;
    if (a.knots()[d].degree() < degree) return gap_of(with_degree(a, d, degree), b, trial);
    if (b.knots()[e].degree() < degree) return gap_of(a, with_degree(b, e, degree), trial);
  }
  const Index3 a_size = basis_size(a.knots());
  const Index3 b_size = basis_size(b.knots());
  NetComparison comparison;
  for_each_index(side_box(a_size, trial.sides[0]), [&](const Index3& at) {
    comparison.add(a, flatten(at, a_size), b, flatten(trial.partner(at, b_size), b_size));
  });
  return comparison.gap();
}

class TopologySearch {
 public:
  TopologySearch(const std::vector<Patch>& patches, const Joining& joining)
      : patches_(patches),
        given_(joining.tolerance),
        periodic_(joining.periodic),
        signs_(patches.size()) {
    for (const Patch& patch : patches) {
      for (const Point& point : patch.control_points()) body_.include(point);
      extents_.emplace_back(patch.control_points());
      thickness_.push_back(thickness(patch));
      in_space_ = in_space_ || is_in_space(patch);
    }
    found_.tolerance = given_.value_or(relative_tolerance * body_.diagonal());
  }

  Topology run() {
    for (int patch = 0; patch < static_cast<int>(patches_.size()); ++patch) {
      signs_[patch] = map_point(patches_[patch], {0.5, 0.5, 0.5}).determinant < 0.0 ? -1.0 : 1.0;
      for (int i = 0; i < 2 * patches_[patch].dimension(); ++i) enter({i / 2, i % 2 == 1, patch});
    }
    const std::vector<std::array<std::size_t, 2>> pairs = near_pairs();
    for (const auto& [a, b] : pairs) {
      if (a != b) try_to_join(faces_[a], faces_[b]);
    }
    for (const auto& [a, b] : pairs) {
      if (!faces_[a].joined && !faces_[b].joined) refuse_contact(faces_[a], faces_[b]);
    }
    for (const Face& face : faces_) {
      if (in_space_ && !face.joined) refuse_edge_on_surface(face);
    }
    for (int axis = 0; axis < 3; ++axis) {
      if (periodic_[axis]) join_ends(axis);
    }
    for (const Face& face : faces_) {
      if (!face.joined) found_.outer_sides.push_back(face.side);
    }
    return found_;
  }

 private:
  struct Face {
    Side side;
    Extent extent;  // of its control points
    bool joined = false;
    std::optional<SideSamples> samples;
  };

  double tolerance(int a, int b) const {
    return given_ ? *given_ : std::min(found_.tolerance, nearness(a, b));
  }

  /// Sides that are closer than this touch.
  double nearness(int a, int b) const {
    return std::max(given_.value_or(0.0),
                    share_of_thickness * std::min(thickness_[a], thickness_[b]));
  }

  void enter(const Side& side) {
    const Patch& patch = patches_[side.patch];
    const double close = tolerance(side.patch, side.patch);
    if (close > thickness_[side.patch] / 2) {
      throw InputError("geometry.tolerance", message("must be far below the thickness of patch ",
                                                     side.patch, ", ", thickness_[side.patch]));
    }
    bool collapsed = false;
    for (int along = 0; along + 1 < patch.dimension(); ++along) {
      for (int edge = -1; edge < (patch.dimension() == 3 ? 2 : 0); ++edge) {
        const Collapse collapse{side, directions_along(side)[along], edge};
        if (!holds(patch, collapse, close)) continue;
        found_.collapses.push_back(collapse);
        collapsed = collapsed || edge < 0;
        if (edge < 0) break;
      }
    }
    if (collapsed) return;
    if (has_collapsed_element(patch, side)) {
      throw InputError("geometry",
                       describe(side) +
                           " collapses only in part, and cannot be joined there; split the patch "
                           "where that part ends, or set geometry.join = false to leave it open");
    }
    Face& face = faces_.emplace_back(Face{side, {}, false, std::nullopt});
    const Index3 size = basis_size(patch.knots());
    for_each_index(side_box(size, side), [&](const Index3& at) {
      face.extent.include(patch.control_points()[flatten(at, size)]);
    });
  }

  /// The faces whose extents meet, each also with itself, by a sweep along the first axis.
  std::vector<std::array<std::size_t, 2>> near_pairs() const {
    std::vector<std::size_t> order(faces_.size());
    std::iota(order.begin(), order.end(), 0);
    std::sort(order.begin(), order.end(),
              [&](auto a, auto b) { return faces_[a].extent.low[0] < faces_[b].extent.low[0]; });
    std::vector<std::array<std::size_t, 2>> pairs;
    for (auto a = order.begin(); a != order.end(); ++a) {
      const Extent& extent = faces_[*a].extent;
      const double margin = nearness(faces_[*a].side.patch, faces_[*a].side.patch);
      for (auto b = a; b != order.end() && faces_[*b].extent.low[0] <= extent.high[0] + margin;
           ++b) {
        if (extent.reaches(faces_[*b].extent.low, faces_[*b].extent.high, margin))
          pairs.push_back({std::min(*a, *b), std::max(*a, *b)});
      }
    }
    std::sort(pairs.begin(), pairs.end());
    return pairs;
  }

  /// The best of the ways to lay one side on the other, after it has moved by the period.
  Interface best_fit(const Side& a, const Side& b, const Point& period = {}) const {
    const std::optional<Patch> moved =
        period == Point{} ? std::nullopt : std::optional(translated(patches_[a.patch], period));
    Interface best{{a, b}, false, {}, HUGE_VAL};
    const int dimension = patches_[a.patch].dimension();
    for (int way = 0; way < (dimension == 3 ? 8 : dimension); ++way) {
      Interface trial{{a, b}, way / 4 == 1, {way % 2 == 1, way / 2 % 2 == 1}, 0.0, period};
      trial.gap = gap_of(moved ? *moved : patches_[a.patch], patches_[b.patch], trial);
      if (trial.gap < best.gap) best = trial;
    }
    return best;
  }

  void try_to_join(Face& a, Face& b) {
    // Sides that are the same have the same corners.
    const Patch& patch = patches_[a.side.patch];
    const Index3 size = basis_size(patch.knots());
    const Box net = side_box(size, a.side);
    const double close = tolerance(a.side.patch, b.side.patch);
    for (const Index3& at : {net.begin, Index3{net.end[0] - 1, net.end[1] - 1, net.end[2] - 1}}) {
      const Point& corner = patch.control_points()[flatten(at, size)];
      if (!b.extent.reaches(corner, corner, close)) return;
    }
    const Interface interface = best_fit(a.side, b.side);
    if (interface.gap > close) return;
    const Point normal = samples(a).middle_normal();
    const double alignment = dot(normal, samples(b).middle_normal());
    // Any number of surfaces in space may meet at an edge. The first of them is joined to the
    // others.
    if (in_space_ ? alignment > 0.9999 : a.joined || b.joined || alignment > 0.0) {
      throw InputError("geometry", describe(a.side) + " lies on " + describe(b.side) +
                                       ", with two patches on the same side of it: they overlap, "
                                       "or a third between them is thinner than `tolerance`");
    }
    if (b.joined) return;
    a.joined = b.joined = true;
    a.samples = b.samples = std::nullopt;
    found_.interfaces.push_back(interface);
  }

  /// The open faces that lie in a plane normal to an axis.
  std::vector<Face*> faces_at(int axis, double coordinate) {
    std::vector<Face*> found;
    for (Face& face : faces_) {
      const double distance =
          std::max(face.extent.high[axis] - coordinate, coordinate - face.extent.low[axis]);
      if (!face.joined && distance <= tolerance(face.side.patch, face.side.patch))
        found.push_back(&face);
    }
    return found;
  }

  /// Joins the faces at the lower end of the body to those at the upper end.
  void join_ends(int axis) {
    const std::string key = "geometry.periodic";
    const char name = "xyz"[axis];
    if (axis >= patches_.front().dimension() && !in_space_)
      throw InputError(key, message("the body has no axis ", name));
    std::vector<Face*> faces = faces_at(axis, body_.low[axis]);
    const std::vector<Face*> partners = faces_at(axis, body_.high[axis]);
    if (faces.empty())
      throw InputError(key, message("the body has no flat side at its least ", name));
    Point period{};
    period[axis] = body_.high[axis] - body_.low[axis];
    for (Face* a : faces) {
      for (Face* b : partners) {
        const double close = tolerance(a->side.patch, b->side.patch);
        Point corner = a->extent.low;
        corner[axis] += period[axis];
        if (a->joined || b->joined || norm(difference(corner, b->extent.low)) > 2 * close) continue;
        const Interface interface = best_fit(a->side, b->side, period);
        if (interface.gap > close) continue;
        a->joined = b->joined = true;
        found_.interfaces.push_back(interface);
      }
    }
    faces.insert(faces.end(), partners.begin(), partners.end());
    for (const Face* face : faces) {
      if (face->joined) continue;
      throw InputError(key, message(describe(face->side), " has no partner at the other end of ",
                                    name, " with the same shape, knots and weights"));
    }
  }

  const SideSamples& samples(Face& face) const {
    if (!face.samples)
      face.samples.emplace(patches_[face.side.patch], face.side, signs_[face.side.patch]);
    return *face.samples;
  }

  void refuse_contact(Face& a, Face& b) const {
    const double near = nearness(a.side.patch, b.side.patch);
    const double close = tolerance(a.side.patch, b.side.patch);
    std::optional<Point> place = samples(a).contact(samples(b), b.extent, near, close);
    if (!place) place = samples(b).contact(samples(a), a.extent, near, close);
    if (!place) return;
    const double gap = &a == &b ? HUGE_VAL : best_fit(a.side, b.side).gap;
    throw InputError(
        "geometry",
        message(
            describe(a.side), " touches ", &a == &b ? "itself" : describe(b.side), " near ",
            describe(*place, patches_.front().dimension()), " without conforming: ",
            gap <= 10 * near
                ? message("their control points are up to ", gap, " apart, and the tolerance is ",
                          close, ". Raise geometry.tolerance if they are meant to be joined")
                : "an interface needs whole sides with the same knots, control points and "
                  "weights. Split or refine the patches to match",
            ", or set geometry.join = false to leave all sides open"));
  }

  /// An open edge may meet another patch in a point, but not along a line.
  void refuse_edge_on_surface(const Face& face) const {
    constexpr int samples = 12;
    const Side& side = face.side;
    for (int other = 0; other < static_cast<int>(patches_.size()); ++other) {
      const double near = nearness(side.patch, other);
      if (other == side.patch || !extents_[other].reaches(face.extent.low, face.extent.high, near))
        continue;
      for (int k = 0, in_a_row = 0; k < samples; ++k) {
        Point parameter{};
        parameter[side.direction] = side.upper ? 1.0 : 0.0;
        parameter[1 - side.direction] = (k + 0.5) / samples;
        const Point place = patches_[side.patch].position(parameter);
        const bool touches = extents_[other].reaches(place, place, near) &&
                             nearest_point(patches_[other], place).distance <= near;
        in_a_row = touches ? in_a_row + 1 : 0;
        if (in_a_row < 2) continue;
        throw InputError(
            "geometry",
            message(describe(side), " touches patch ", other, " near ", describe(place, 3),
                    " without conforming: a joint needs whole sides with the same knots, control "
                    "points (within geometry.tolerance, now ",
                    tolerance(side.patch, other),
                    ") and weights. Split or refine the patches to match, or set geometry.join = "
                    "false to leave all sides open"));
      }
    }
  }

  const std::vector<Patch>& patches_;
  bool in_space_ = false;
  std::vector<Extent> extents_;
  std::optional<double> given_;
  std::array<bool, 3> periodic_;
  Extent body_;
  std::vector<double> signs_;
  std::vector<double> thickness_;
  std::vector<Face> faces_;  // the sides that have not collapsed
  Topology found_;
};

}  // namespace

Index3 Interface::partner(const Index3& at, const Index3& second_size) const {
  Index3 other = side_box(second_size, sides[1]).begin;
  for (int along = 0; along < 2; ++along) {
    const Index i = at[directions_along(sides[0])[along]];
    const int d = partner_direction(along);
    other[d] = reversed[along] ? second_size[d] - 1 - i : i;
  }
  return other;
}

Box Collapse::points(const Index3& size) const {
  const Box face = side_box(size, side);
  if (edge < 0) return face;
  return intersection(face, side_box(size, {3 - side.direction - direction, edge == 1}));
}

bool same_knots(const KnotVector& a, const KnotVector& b, bool reversed) {
  if (a.degree() != b.degree() || a.size() != b.size()) return false;
  const std::size_t last = a.knots().size() - 1;
  for (std::size_t i = 0; i <= last; ++i) {
    const double x = (a.knots()[i] - a.front()) / (a.back() - a.front());
    const double y = (b.knots()[reversed ? last - i : i] - b.front()) / (b.back() - b.front());
    if (std::abs(x - (reversed ? 1 - y : y)) > 2 * relative_tolerance) return false;
  }
  return true;
}

Topology find_topology(const std::vector<Patch>& patches, const Joining& joining) {
  if (!joining.enabled) {
    if (joining.periodic != std::array<bool, 3>{})
      throw InputError("geometry.periodic", "cannot go with join = false");
    Topology open;
    for (int patch = 0; patch < static_cast<int>(patches.size()); ++patch) {
      for (int i = 0; i < 2 * patches[patch].dimension(); ++i)
        open.outer_sides.push_back({i / 2, i % 2 == 1, patch});
    }
    return open;
  }
  try {
    return TopologySearch(patches, joining).run();
  } catch (const InputError&) {
    orientations(patches);  // a folded or flat patch is the deeper fault
    throw;
  }
}

}  // namespace dualdyn
