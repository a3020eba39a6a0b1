#include "side_samples.hpp"

#include <algorithm>
#include <cmath>

#include "quadrature.hpp"

namespace dualdyn {
namespace {

/// How far inside its edges a side is sampled, in its parameter.
constexpr double edge_distance = 1e-3;

template <class Visit>
Index3 visit_side(const Patch& patch, const Side& side, std::array<std::vector<double>, 3> points,
                  const Visit& visit) {
  points[side.direction] = {knot_at(patch.knots()[side.direction], side.upper ? 1.0 : 0.0)};
  const BasisTables tables = tabulate(patch.knots(), points);
  const Index3 size{tables[0].size(), tables[1].size(), tables[2].size()};
  GridMap map(patch, tables, whole(size));
  for_each_index(whole(size), [&](const Index3& at) { visit(at, map(at)); });
  return size;
}

}  // namespace

SideSamples::SideSamples(const Patch& patch, const Side& side, double orientation)
    : patch_(&patch), side_(side), orientation_(orientation) {
  std::array<std::vector<double>, 3> fractions{{{0.0}, {0.0}, {0.0}}};
  std::array<std::vector<double>, 3> points;
  for (int d = 0; d < patch.dimension(); ++d) {
    const KnotVector& knots = patch.knots()[d];
    const Index count = std::clamp<Index>(2 * knots.size(), 12, patch.dimension() == 3 ? 32 : 512);
    fractions[d] = {edge_distance};
    for (Index i = 0; i < count; ++i) {
      const double inner = (static_cast<double>(i) + 0.5) / static_cast<double>(count);
      fractions[d].push_back(edge_distance + (1 - 2 * edge_distance) * inner);
    }
    fractions[d].push_back(1 - edge_distance);
    for (const double fraction : fractions[d]) points[d].push_back(knot_at(knots, fraction));
  }
  fractions[side.direction] = {side.upper ? 1.0 : 0.0};
  size_ = visit_side(patch, side, points, [&](const Index3& at, const MappedPoint& mapped) {
    samples_.push_back({{fractions[0][at[0]], fractions[1][at[1]], fractions[2][at[2]]},
                        mapped.position,
                        outward(mapped)});
  });
}

Point SideSamples::outward(const MappedPoint& point) const {
  Point normal = point.adjugate[side_.direction];
  const double length = norm(normal);
  for (double& entry : normal)
    entry *= length > 0.0 ? (side_.upper ? orientation_ : -orientation_) / length : 0.0;
  return normal;
}

Point SideSamples::middle_normal() const {
  Point parameter{0.5, 0.5, 0.5};
  parameter[side_.direction] = side_.upper ? 1.0 : 0.0;
  return outward(map_point(*patch_, parameter));
}

SideSamples::Finding SideSamples::project(const Sample& sample, double near, double behind) const {
  const Sample* start = nullptr;
  double least = HUGE_VAL;
  for (const Sample& own : samples_) {
    if (dot(own.normal, sample.normal) > -0.7) continue;
    const Point miss = difference(own.position, sample.position);
    if (dot(miss, miss) < least) {
      least = dot(miss, miss);
      start = &own;
    }
  }
  if (start == nullptr) return Finding::apart;

  // Newton's method for the foot of the perpendicular. J may be singular on the side itself.
  Point parameter = start->parameter;
  bool beside = false;
  for (int iteration = 0; iteration < 8; ++iteration) {
    Point inside = parameter;
    for (double& entry : inside) entry = std::clamp(entry, 1e-6, 1 - 1e-6);
    const MappedPoint mapped = map_point(*patch_, inside);
    const Point normal = outward(mapped);
    Point miss = difference(sample.position, patch_->position(parameter));
    const double height = dot(miss, normal);
    for (int i = 0; i < 3; ++i) miss[i] -= height * normal[i];
    if (norm(miss) <= 1e-3 * near) {
      const bool faces = dot(normal, sample.normal) < -0.99;
      return faces && height <= near && height >= -behind ? Finding::touching : Finding::apart;
    }
    const Matrix3 inverse = mapped.inverse_jacobian();
    beside = false;
    for (int d = 0; d < patch_->dimension(); ++d) {
      const KnotVector& knots = patch_->knots()[d];
      const double next = parameter[d] + dot(inverse[d], miss) / (knots.back() - knots.front());
      if (d == side_.direction || !std::isfinite(next)) continue;
      parameter[d] = std::clamp(next, 0.0, 1.0);
      beside = beside || parameter[d] != next;
    }
    if (beside && iteration >= 2) break;
  }
  return beside ? Finding::beside : Finding::apart;
}

std::optional<Point> SideSamples::contact(const SideSamples& other, const Extent& other_extent,
                                          double near, double close) const {
  const double behind = patch_ == other.patch_ ? close : near;
  const auto find = [&](const Index3& at) {
    return other.project(samples_[flatten(at, size_)], near, behind);
  };
  // A sample that touches stands for an area if, in each direction, a neighbour touches too or has
  // left the other side.
  const auto spreads = [&](const Index3& at, int d) {
    for (const Index step : {-1, 1}) {
      Index3 neighbour = at;
      neighbour[d] += step;
      if (neighbour[d] >= 0 && neighbour[d] < size_[d] && find(neighbour) != Finding::apart)
        return true;
    }
    return size_[d] == 1;
  };
  for (Index i = 0; i < product(size_); ++i) {
    const Index3 at = unflatten(i, size_);
    const Point& position = samples_[i].position;
    if (other_extent.reaches(position, position, near) && find(at) == Finding::touching &&
        spreads(at, 0) && spreads(at, 1) && spreads(at, 2))
      return position;
  }
  return std::nullopt;
}

bool has_collapsed_element(const Patch& patch, const Side& side) {
  std::array<std::vector<double>, 3> points;
  Index3 elements{1, 1, 1};
  for (int d = 0; d < patch.dimension(); ++d) {
    points[d] = gauss_rule(patch.knots()[d].breaks(), 2).points;
    if (d != side.direction) elements[d] = static_cast<Index>(points[d].size()) / 2;
  }
  std::vector<double> areas(product(elements));
  visit_side(patch, side, points, [&](const Index3& at, const MappedPoint& mapped) {
    areas[flatten({at[0] / 2, at[1] / 2, at[2] / 2}, elements)] +=
        norm(mapped.adjugate[side.direction]);
  });
  const auto [least, most] = std::minmax_element(areas.begin(), areas.end());
  return *least <= 1e-12 * *most;
}

}  // namespace dualdyn
