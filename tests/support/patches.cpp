#include "support/patches.hpp"

#include <algorithm>
#include <cmath>

#include "geometry.hpp"
#include "support/models.hpp"
#include "topology.hpp"

namespace dualdyn::test {

Patch shifted(const Patch& patch, const Point& shift) {
  std::vector<Point> points = patch.control_points();
  for (Point& point : points) {
    for (int d = 0; d < 3; ++d) point[d] += shift[d];
  }
  return {patch.knots(), points, patch.weights()};
}

Patch reparametrised(const Patch& patch, const std::array<int, 3>& axes, int flips) {
  std::vector<KnotVector> knots;
  for (int d = 0; d < patch.dimension(); ++d) {
    std::vector<double> own = patch.knots()[axes[d]].knots();
    if ((flips >> d & 1) != 0) {
      std::reverse(own.begin(), own.end());
      for (double& knot : own) knot = -knot;
    }
    knots.emplace_back(patch.knots()[axes[d]].degree(), own);
  }
  const Index3 size = basis_size(knots);
  std::vector<Point> points;
  std::vector<double> weights;
  for_each_index(whole(size), [&](const Index3& at) {
    Index3 old{};
    for (int d = 0; d < 3; ++d) old[axes[d]] = (flips >> d & 1) != 0 ? size[d] - 1 - at[d] : at[d];
    const Index i = flatten(old, basis_size(patch.knots()));
    points.push_back(patch.control_points()[i]);
    if (!patch.weights().empty()) weights.push_back(patch.weights()[i]);
  });
  return {knots, points, weights};
}

std::vector<Patch> box_of_patches(int dimension, const Index3& counts, double bend) {
  const std::vector knots(dimension, KnotVector::uniform(2, 1));
  std::vector<Patch> patches;
  for_each_index(whole(counts), [&](const Index3& patch) {
    std::vector<Point> points;
    for_each_index(whole(basis_size(knots)), [&](const Index3& at) {
      Point x{};
      double bubble = bend;
      for (int d = 0; d < dimension; ++d) {
        x[d] = static_cast<double>(2 * patch[d] + at[d]) / static_cast<double>(2 * counts[d]);
        bubble *= 4 * x[d] * (1 - x[d]);
      }
      const double twist = 3 * x[0] + 2 * x[1] - x[2];
      for (int d = 0; d < dimension; ++d) x[d] += bubble * std::sin(twist + 2 * d);
      points.push_back(x);
    });
    patches.emplace_back(knots, points);
  });
  return patches;
}

std::vector<Patch> octants(const Patch& patch) {
  const int degree = patch.knots()[0].degree();
  const KnotVector cut = KnotVector::uniform(degree, 1).inserted(std::vector(degree, 0.5));
  const Patch fine = patch.refined({cut, cut, cut});
  std::vector<Patch> parts;
  for_each_index(whole({2, 2, 2}), [&](const Index3& part) {
    std::vector<Point> points;
    for_each_index(whole({degree + 1, degree + 1, degree + 1}), [&](Index3 at) {
      for (int d = 0; d < 3; ++d) at[d] += degree * part[d];
      points.push_back(fine.control_points()[flatten(at, {cut.size(), cut.size(), cut.size()})]);
    });
    parts.emplace_back(patch.knots(), points);
  });
  return parts;
}

std::vector<Patch> five_patch_disc() {
  const double a = 0.35;
  const double s = std::sqrt(0.5);
  std::vector<Patch> patches{shifted(Patch::box({2 * a, 2 * a}), {-a, -a, 0.0})};
  std::vector<Point> points{{a, -a}, {s, -s}, {a, 0.0}, {2 * s, 0.0}, {a, a}, {s, s}};
  for (int quarter = 0; quarter < 4; ++quarter) {
    patches.push_back(
        {{KnotVector::uniform(1, 1), KnotVector::uniform(2, 1)}, points, {1, 1, 1, s, 1, 1}});
    for (Point& point : points) point = {-point[1], point[0], 0.0};
  }
  return patches;
}

std::vector<Patch> l_shape() {
  const Patch square = Patch::box({1.0, 1.0});
  return {square, shifted(square, {1.0, 0.0, 0.0}), shifted(square, {0.0, 1.0, 0.0})};
}

Patch closed_ring(double inner) {
  std::vector<Point> points;
  std::vector<double> weights;
  Point corner{1.0, 0.0, 0.0};
  for (int i = 0; i < 9; ++i) {
    const Point outer =
        i % 2 == 0 ? corner : Point{corner[0] - corner[1], corner[0] + corner[1], 0.0};
    points.insert(points.end(), {{inner * outer[0], inner * outer[1], 0.0}, outer});
    weights.insert(weights.end(), 2, i % 2 == 0 ? 1.0 : std::sqrt(0.5));
    if (i % 2 == 1) corner = {-corner[1], corner[0], 0.0};
  }
  return {{KnotVector::uniform(1, 1), KnotVector(2, {0, 0, 0, 1, 1, 2, 2, 3, 3, 4, 4, 4})},
          points,
          weights};
}

Model clamped(const std::vector<Patch>& patches, const Material& material, int degree,
              Index subdivisions) {
  Model model = make_model(patches.front(), material, degree, subdivisions);
  model.patches = patches;
  for (const Side& side : find_topology(patches, {}).outer_sides) model.supports.push_back({side});
  return model;
}

}  // namespace dualdyn::test
