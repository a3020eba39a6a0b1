#include "support/models.hpp"

#include <algorithm>
#include <cmath>

#include "bspline.hpp"
#include "geometry.hpp"

namespace dualdyn::test {

// The standard fixes the generator's bits, but not what its distributions make of them.
double uniform(Random& random, double low, double high) {
  return low + (high - low) * static_cast<double>(random() >> 11) * 0x1p-53;
}

KnotVector random_knots(Random& random, int degree, Index spans, int most_repeats) {
  std::vector<double> ends{0.0};
  for (Index e = 0; e < spans; ++e)
    ends.push_back(ends.back() + uniform(random, 0.3, 1.0) * (1.0 + 0.2 * static_cast<double>(e)));
  std::vector<double> knots;
  for (Index e = 0; e <= spans; ++e) {
    const auto repeats = random() % 4 == 0 ? 1 + random() % std::min(degree, most_repeats) : 1;
    knots.insert(knots.end(), e == 0 || e == spans ? degree + 1 : repeats,
                 3 * (ends[e] / ends.back()) - 1);
  }
  return {degree, knots};
}

Patch random_patch(Random& random, const std::vector<KnotVector>& knots, bool rational) {
  const auto dimension = static_cast<int>(knots.size());
  std::array<std::vector<double>, 3> greville;
  for (int d = 0; d < dimension; ++d)
    greville[d] = greville_points(knots[d].knots(), knots[d].degree());
  const double phase = uniform(random, 0.0, 6.0);
  std::vector<Point> points;
  std::vector<double> weights;
  for_each_index(whole(basis_size(knots)), [&](const Index3& at) {
    Point x{};
    for (int d = 0; d < dimension; ++d) {
      x[d] = (greville[d][at[d]] - knots[d].front()) / (knots[d].back() - knots[d].front());
    }
    const double twist = phase + 2 * x[0] + x[1] * (1 + x[0]) - x[2] * (1 + x[1]);
    for (int d = 0; d < dimension; ++d) x[d] += 0.07 * std::sin(twist + 2 * d);
    points.push_back(x);
    if (rational) weights.push_back(1 + 0.3 * std::cos(twist));
  });
  return {knots, points, weights};
}

Patch quarter_ring(int dimension) {
  std::vector<KnotVector> knots{KnotVector::uniform(1, 1), KnotVector::uniform(2, 1)};
  if (dimension == 3) knots.push_back(KnotVector::uniform(1, 1));
  std::vector<Point> points;
  std::vector<double> weights;
  for_each_index(whole(basis_size(knots)), [&](const Index3& at) {
    const double radius = 1.0 + static_cast<double>(at[0]);
    points.push_back(
        {at[1] < 2 ? radius : 0.0, at[1] > 0 ? radius : 0.0, static_cast<double>(at[2])});
    weights.push_back(at[1] == 1 ? std::sqrt(0.5) : 1.0);
  });
  return {knots, points, weights};
}

Patch mirrored(const Patch& patch) {
  std::vector<Point> points = patch.control_points();
  for (Point& point : points) point[0] = -point[0];
  return {patch.knots(), points, patch.weights()};
}

Material wave_material() {
  return {MaterialModel::wave, 1.0, 1.0, 0.0, 0.0};
}
Material elastic_material() {
  return {MaterialModel::elastic, 1.0, 0.0, 2.6, 0.3};
}

Model make_model(const Patch& patch, const Material& material, int degree, Index subdivisions) {
  Model model;
  model.patches = {patch};
  model.materials = {material};
  model.refinement = {{degree, degree, degree}, {subdivisions, subdivisions, subdivisions}};
  return model;
}

}  // namespace dualdyn::test
