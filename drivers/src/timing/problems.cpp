#include "timing/problems.hpp"

#include <algorithm>
#include <cmath>
#include <vector>

namespace dualdyn {
namespace {

Patch timing_patch(const TimingProblem& problem) {
  const auto [physics, shape, dimension, degree, elements] = problem;
  Patch box = Patch::box(std::vector<double>(dimension, 1.0));
  if (shape == Shape::affine) return box;
  box =
      box.refined(std::vector<KnotVector>(dimension, KnotVector::uniform(std::min(degree, 2), 1)));
  std::vector<Point> points = box.control_points();
  std::vector<double> weights;
  for (Point& point : points) {
    const auto [x, y, z] = point;
    for (int d = 0; d < (problem.is_shell() ? 3 : dimension); ++d)
      point[d] += 0.08 * std::sin(1 + d + 3 * x + (5 - d) * y * (1 + x) + (2 + d) * z * (1 + y));
    if (shape == Shape::nurbs || shape == Shape::nurbs_shell)
      weights.push_back(1 + 0.2 * std::cos(4 * x + 3 * y * (1 + z) + 2 * z * (1 + x)));
  }
  return {box.knots(), points, weights};
}

int components_of(const TimingProblem& problem) {
  return problem.is_shell() ? 3 : problem.physics == MaterialModel::wave ? 1 : problem.dimension;
}

}  // namespace

TimingProblem TimingProblem::with_dofs(double dofs) const {
  const double points = dofs / components_of(*this);
  const auto side = static_cast<Index>(std::ceil(std::pow(points, 1.0 / dimension) - 1e-9));
  TimingProblem sized = *this;
  for (int d = 0; d < dimension; ++d) sized.elements[d] = std::max<Index>(1, side - degree);
  return sized;
}

std::string TimingProblem::size_name() const {
  std::string name = std::to_string(elements[0]);
  for (int d = 1; d < dimension; ++d) name += "x" + std::to_string(elements[d]);
  return name;
}

Model TimingProblem::model() const {
  Model model;
  model.patches = {timing_patch(*this)};
  model.refinement = {{degree, degree, degree}, elements};
  model.materials = {{physics, 1.0, 1.0, 1.0, 0.3}};
  if (physics == MaterialModel::plastic) {
    // So low that nearly every point flows in every step, which is the dearest case.
    model.materials.front().plasticity = {1e-9, 1e-3};
  }
  model.supports = {{{0, false}}};
  if (is_shell()) {
    model.materials.front().thickness =
        0.1 / static_cast<double>(std::max(elements[0], elements[1]));
    model.clamped_sides = {{0, false}};
  }
  model.initial.velocity.assign(components_of(*this),
                                [](const Point& x) { return 0.01 * x[0] * (1 + x[1] - x[2]); });
  return model;
}

}  // namespace dualdyn
