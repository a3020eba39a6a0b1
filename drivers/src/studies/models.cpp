#include "studies/models.hpp"

#include <array>

#include <dualdyn/solver.hpp>

#include "analysis/error_norms.hpp"
#include "box.hpp"
#include "bspline.hpp"
#include "process/stopwatch.hpp"

namespace dualdyn::studies {
namespace {

Patch bar_patch(Mesh mesh, int degree) {
  if (mesh == Mesh::weighted) {
    // The paper gives the knots and the weights. We put the control points at the Greville points.
    const KnotVector knots = KnotVector::uniform(2, 4);
    std::vector<Point> points;
    for (const double x : greville_points(knots.knots(), 2)) points.push_back({x});
    return {{knots}, points, {1.0, 1.5, 1.05, 1.25, 0.95, 1.0}};
  }
  const std::array<std::vector<double>, 3> cuts{
      {{0.2, 0.4, 0.6, 0.8}, {0.1, 0.3, 0.65, 0.8}, {0.08, 0.2, 0.38, 0.64}}};
  return Patch::box({1.0}).refined(
      {KnotVector::uniform(degree, 1).inserted(cuts.at(static_cast<std::size_t>(mesh)))});
}

Model scalar_model(const Patch& patch, int degree, Index subdivisions) {
  Model model;
  model.patches = {patch};
  model.refinement = {{degree, degree, degree}, {subdivisions, subdivisions, subdivisions}};
  model.materials = {{MaterialModel::wave, 1.0, 1.0, 0.0, 0.0}};
  model.scheme.quadrature = Quadrature::gauss;
  return model;
}

}  // namespace

Model Variant::on(Model model) const {
  model.scheme.mass = mass;
  model.scheme.corrections = corrections;
  model.scheme.reproduction.reset();
  if (reproduction >= 0) model.scheme.reproduction = {{reproduction, reproduction, reproduction}};
  return model;
}

std::string mesh_name(Mesh mesh) {
  return std::array{"A", "B", "C", "weighted"}.at(static_cast<std::size_t>(mesh));
}

Model bar(Mesh mesh, int degree, Index elements) {
  Model model =
      scalar_model(bar_patch(mesh, degree), degree, elements / (mesh == Mesh::weighted ? 4 : 5));
  model.supports = {{{0, false}}};
  return model;
}

Patch distorted_square() {
  const std::vector<KnotVector> knots(2, KnotVector::uniform(3, 1));
  std::vector<Point> points = Patch::box({1.0, 1.0}).refined(knots).control_points();
  for_each_index({{1, 1, 0}, {3, 3, 1}}, [&](const Index3& at) {
    points[at[0] + 4 * at[1]][0] += at[1] == 1 ? 0.5 : -0.5;
    points[at[0] + 4 * at[1]][1] += at[0] == 1 ? 0.5 : -0.5;
  });
  return {knots, points};
}

std::vector<Support> all_sides_fixed(int dimension) {
  std::vector<Support> supports(2 * static_cast<std::size_t>(dimension));
  for (int i = 0; i < 2 * dimension; ++i) supports[i].side = {i / 2, i % 2 == 1};
  return supports;
}

Model distorted_square_wave(int degree, Index elements) {
  const auto shape = [](const Point& x) {
    return std::sin(4 * pi * x[0]) * std::sin(4 * pi * x[1]);
  };
  Model model = scalar_model(distorted_square(), degree, elements);
  model.supports = all_sides_fixed(2);
  model.initial.displacement = {shape};
  Load& load = model.loads.emplace_back();
  load.value = {shape};
  load.time = [](double t) { return 16 * pi * pi * std::cos(4 * pi * t); };
  return model;
}

Patch warped_cube(double warp) {
  std::vector<Point> points;
  for_each_index(whole({3, 3, 3}), [&](const Index3& at) {
    Point& x = points.emplace_back();
    for (int d = 0; d < 3; ++d) {
      const auto a = static_cast<double>(at[(d + 1) % 3]);
      const auto b = static_cast<double>(at[(d + 2) % 3]);
      x[d] = static_cast<double>(at[d]) / 2;
      if (at[d] == 1) x[d] += warp * std::sin(1 + d + 2.1 * a + 1.3 * b * (1 + a));
    }
  });
  return {std::vector(3, KnotVector::uniform(2, 1)), points};
}

LameModes::LameModes(int half_waves, int periods)
    : end((periods + 0.125) * 2 * std::sqrt(1.3) / half_waves) {
  const double k = half_waves * pi;
  // Mode d lies in the plane of the directions d and d + 1.
  constexpr std::array amplitudes{1.0, 0.8, 0.6};
  for (int d = 0; d < 3; ++d) {
    const int next = (d + 1) % 3;
    const int last = (d + 2) % 3;
    const auto component = [=](const Point& x) {
      return std::cos(k * x[d]) *
             (amplitudes[d] * std::sin(k * x[next]) - amplitudes[last] * std::sin(k * x[last]));
    };
    shape.emplace_back(component);
    final_displacement.emplace_back([=](const Point& x) { return std::sqrt(0.5) * component(x); });
  }
}

Model LameModes::model(const Patch& cube, int degree, Index elements) const {
  Model model;
  model.patches = {cube};
  model.refinement = {{degree, degree, degree}, {elements, elements, elements}};
  model.materials = {{MaterialModel::elastic, 1.0, 0.0, 1.0, 0.3}};
  model.initial.displacement = shape;
  return model;
}

TimedError run_error(const Model& model, const TimeStepping& stepping,
                     const VectorFunction& exact) {
  TimedError result;
  const Stopwatch watch;
  Solver solver(model, stepping);
  result.setup_seconds = watch.seconds();
  result.steps = std::llround(stepping.end.value() / solver.step());
  solver.advance(result.steps);
  result.stepping_seconds = watch.seconds() - result.setup_seconds;
  result.dofs = solver.properties().dofs;
  const ErrorNorms norms = l2_norms(Domain(model), solver.displacement(), exact, "exact");
  result.error = norms.error / norms.exact;
  return result;
}

}  // namespace dualdyn::studies
