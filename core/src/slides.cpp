#include "slides.hpp"

#include <algorithm>
#include <map>

#include <dualdyn/error.hpp>

#include "domain.hpp"
#include "message.hpp"

namespace dualdyn {
namespace {

/// Planes that meet at less than this angle are one plane, written with few digits.
constexpr double least_angle = 1e-4;

void add_multiple(Point& sum, double factor, const Point& term) {
  for (int c = 0; c < 3; ++c) sum[c] += factor * term[c];
}

void add_slide(Slide slide, std::vector<Slide>& at_point) {
  for (const Slide& other : at_point) {
    const double overlap = dot(slide.free, other.free);
    add_multiple(slide.free, -overlap, other.free);
    add_multiple(slide.normal, -overlap, other.normal);
  }
  const double length = norm(slide.free);
  if (length < least_angle) return;
  for (int c = 0; c < 3; ++c) {
    slide.free[c] /= length;
    slide.normal[c] /= length;
  }
  at_point.push_back(slide);
}

/// The direction in the surface across an edge, if that is the same all along it.
std::optional<Point> constant_conormal(const Patch& patch, const Side& side) {
  Point parameter{0.5, 0.5, 0.0};
  parameter[side.direction] = side.upper ? 1.0 : 0.0;
  const auto conormal = [&] { return unit(map_point(patch, parameter).adjugate[side.direction]); };
  const Point middle = conormal();
  constexpr int samples = 16;
  for (int k = 0; k < samples; ++k) {
    parameter[1 - side.direction] = (k + 0.5) / samples;
    if (norm(difference(conormal(), middle)) > least_angle) return std::nullopt;
  }
  // Files keep few digits.
  for (int c = 0; c < 3; ++c) {
    if (std::hypot(middle[(c + 1) % 3], middle[(c + 2) % 3]) < least_angle && middle[c] != 0.0)
      return Point{c == 0 ? 1.0 : 0.0, c == 1 ? 1.0 : 0.0, c == 2 ? 1.0 : 0.0};
  }
  return middle == Point{} ? std::nullopt : std::optional(middle);
}

}  // namespace

std::optional<Point> flat_normal(const Patch& patch, const Side& side) {
  if (is_in_space(patch)) return constant_conormal(patch, side);
  const std::vector<Point> points = side_points(patch, side);
  const auto farthest = [&](const auto& distance) {
    const auto is_nearer = [&](const Point& a, const Point& b) {
      return distance(difference(a, points.front())) < distance(difference(b, points.front()));
    };
    return difference(*std::max_element(points.begin(), points.end(), is_nearer), points.front());
  };
  if (patch.dimension() == 1) return Point{1.0, 0.0, 0.0};
  const Point first = farthest(norm);
  const auto from_line = [&](const Point& x) { return norm(cross(first, x)); };
  Point normal = cross(first, patch.dimension() == 2 ? Point{0.0, 0.0, 1.0} : farthest(from_line));
  const double length = norm(normal);
  if (!(length > 0.0)) return std::nullopt;
  for (double& entry : normal) entry /= length;
  const auto height = [&](const Point& x) { return std::abs(dot(x, normal)); };
  if (height(farthest(height)) > 1e-6 * norm(first) + 1e-7 * norm(points.front()))
    return std::nullopt;
  return normal;
}

std::vector<Slide> find_slides(const Domain& domain) {
  const std::vector<Side>& sides = domain.sliding_sides();
  if (sides.empty()) return {};
  if (domain.share().ranks > 1) {
    throw InputError("boundary.fix", message("\"normal\" on a slanted side cannot be shared by ",
                                             domain.share().ranks, " ranks; use one rank"));
  }
  std::vector<double> free(domain.entries(), 1.0);
  domain.clear_fixed(free.data());
  std::map<Index, const Joint*> joints;
  for (const Joint& joint : domain.joints()) {
    for (const Index copy : joint.copies) joints[copy] = &joint;
  }
  std::map<Index, std::vector<Slide>> by_point;
  for (const Side& side : sides) {
    const Space& space = *domain.space_of(side.patch);
    const std::optional<Point> normal = flat_normal(space.patch(), side);
    if (!normal)
      throw InputError("boundary.fix", describe(side) + " is not flat, so it has no single normal");
    for_each_index(space.stored_on(side), [&](const Index3& at) {
      const Index point = space.field_point(at);
      Slide slide{
          joints.count(point) > 0 ? joints[point]->copies : std::vector{point}, *normal, {}};
      for (int c = 0; c < domain.components(); ++c)
        slide.free[c] = slide.normal[c] * free[c * domain.points() + point];
      add_slide(slide, by_point[slide.copies.front()]);
    });
  }
  std::vector<Slide> slides;
  for (const auto& entry : by_point)
    slides.insert(slides.end(), entry.second.begin(), entry.second.end());
  return slides;
}

double slide_product(const Domain& domain, const Point& direction, Index copy,
                     const double* field) {
  double sum = 0.0;
  for (int c = 0; c < domain.components(); ++c)
    sum += direction[c] * field[c * domain.points() + copy];
  return sum;
}

void meet_slides(const Domain& domain, double* field) {
  for (const Slide& slide : domain.slides()) {
    for (const Index copy : slide.copies) {
      const double miss = slide_product(domain, slide.normal, copy, field);
      for (int c = 0; c < domain.components(); ++c)
        field[c * domain.points() + copy] -= miss * slide.free[c];
    }
  }
}

}  // namespace dualdyn
