#include "studies/impact_models.hpp"

#include <algorithm>
#include <cmath>
#include <string>

#include "process/stopwatch.hpp"

namespace dualdyn::studies {
namespace {

constexpr double half_turn = 3.141592653589793;
constexpr double ball_speed = 5e-4;
constexpr double ball_poisson = 0.3;

Contact wall_at(const Point& point, const Point& normal) {
  return {"wall", ObstacleShape::plane, point, normal};
}

/// Spans on [0, 1] that grow from `first` by the factor `growth`.
std::vector<double> growing_knots(double first, double growth) {
  std::vector<double> knots{first};
  for (double span = first; knots.back() < 1.0; span *= growth)
    knots.push_back(knots.back() + span);
  for (double& knot : knots) knot /= knots.back();
  knots.pop_back();
  return knots;
}

/// u runs from the axis to the surface, v around the axis, and w from the lower pole to the upper.
Patch quarter_ball() {
  const double root = std::sqrt(0.5);
  const double tangent = std::tan(half_turn / 8);
  const double arc = std::cos(half_turn / 8);
  // The radius, the height and the weight of a section.
  const Point section[3][3] = {{{0, -1, 1}, {tangent, -1, arc}, {root, -root, 1}},
                               {{0, 0, 1}, {0.6, 0, arc * (1 + root) / 2}, {2 * root, 0, root}},
                               {{0, 1, 1}, {tangent, 1, arc}, {root, root, 1}}};
  std::vector<Point> points;
  std::vector<double> weights;
  for (int k = 0; k < 27; ++k) {
    const auto [radius, height, weight] = section[k / 9][k % 3];
    const int around = k / 3 % 3;
    points.push_back({around < 2 ? radius : 0.0, around > 0 ? radius : 0.0, height});
    weights.push_back(weight * (around == 1 ? root : 1.0));
  }
  return {std::vector(3, KnotVector::uniform(2, 1)), points, weights};
}

/// A core and two parts of a ring, along z.
std::vector<Patch> quarter_rod(double radius, double length) {
  const double a = 0.5 * radius;
  const double b = 0.43 * radius;
  const double diagonal = std::sqrt(0.5) * radius;
  const auto extruded = [&](int degree, std::vector<Point> points, std::vector<double> weights) {
    const std::size_t count = points.size();
    for (std::size_t i = 0; i < count; ++i) {
      points.push_back({points[i][0], points[i][1], length});
      weights.push_back(weights[i]);
    }
    const KnotVector line = KnotVector::uniform(1, 1);
    return Patch({line, KnotVector::uniform(degree, 1), line}, points, weights);
  };
  const std::vector<Point> ring{
      {a, 0}, {radius, 0},         {(a + b) / 2, b / 2}, {radius, radius * std::tan(half_turn / 8)},
      {b, b}, {diagonal, diagonal}};
  std::vector<Point> mirrored;
  for (const int i : {4, 5, 2, 3, 0, 1}) mirrored.push_back({ring[i][1], ring[i][0]});
  const std::vector<double> weights{1, 1, 1, std::cos(half_turn / 8), 1, 1};
  return {extruded(1, {{0, 0}, {a, 0}, {0, a}, {b, b}}, {1, 1, 1, 1}), extruded(2, ring, weights),
          extruded(2, mirrored, weights)};
}

/// With its planes of symmetry, of which the lower end is one.
Model rod_of(const Material& material, double radius, double length, int degree, Index level,
             Index along) {
  Model model;
  model.patches = quarter_rod(radius, length);
  model.refinement = {{degree, degree, degree}, {level, level, along * level}};
  model.materials = {material};
  model.supports = {{{0, false, 0}, {true, false, false}},
                    {{1, true, 2}, {true, false, false}},
                    {{1, false, 0}, {false, true, false}},
                    {{1, false, 1}, {false, true, false}}};
  for (int patch = 0; patch < 3; ++patch)
    model.supports.push_back({{2, false, patch}, {false, false, true}});
  for (const double height : {0.0, 0.1, 0.2, 0.4, 1.0})
    model.probes.push_back({std::to_string(height), {{1.0, 0.0, height}, true, 1}});
  return model;
}

Impact taylor_rod(const Material& material, double speed, int degree, Index level) {
  Model model = rod_of(material, 3.2e-3, 32.4e-3, degree, level, 16);
  model.initial.velocity = {0.0, 0.0, -speed};
  return {model, 80e-6};
}

Material plastic_of(double density, double young, double poisson, const Plasticity& plasticity) {
  Material material{MaterialModel::plastic, density, 0.0, young, poisson};
  material.plasticity = plasticity;
  return material;
}

}  // namespace

Impact bar_on_wall(int degree, Index elements) {
  Model model;
  model.patches = {Patch::box({1.0})};
  model.refinement = {{degree}, {elements, 1, 1}};
  model.materials = {{MaterialModel::elastic, 1.0, 0.0, 1.0, 0.0}};
  model.contacts = {wall_at({-0.1 * bar_speed}, {1.0})};
  model.initial.velocity = {-bar_speed};
  return {model, 3.0};
}

double hertz_duration() {
  const double modulus = 1 / (1 - ball_poisson * ball_poisson);
  const double mass = 4 * half_turn / 3;
  return 2.9433 * std::pow(15 * mass * ball_speed * ball_speed / (16 * modulus), 0.4) / ball_speed;
}

Impact ball_on_wall(int degree, Index level) {
  const Patch ball = quarter_ball();
  const double fineness = 1.0 / static_cast<double>(level);
  const KnotVector raised = ball.knots()[0].elevated(degree);
  const double growth = std::pow(1.5, fineness);
  Model model;
  model.patches = {ball.refined({raised.inserted(growing_knots(0.024 * fineness, growth)), raised,
                                 raised.inserted(growing_knots(0.012 * fineness, growth))})};
  model.materials = {{MaterialModel::elastic, 1.0, 0.0, 1.0, ball_poisson}};
  model.supports = {{{1, false}, {false, true, false}}, {{1, true}, {true, false, false}}};
  model.contacts = {wall_at({0.0, 0.0, -1.0}, {0.0, 0.0, 1.0})};
  model.contacts[0].sides = {{2, false}};
  model.initial.velocity = {0.0, 0.0, -ball_speed};
  return {model, 1.15 * hertz_duration()};
}

Impact copper_rod(int degree, Index level) {
  return taylor_rod(plastic_of(8930, 117e9, 0.35, {400e6, 100e6}), 227, degree, level);
}

Impact steel_rod(int degree, Index level) {
  const JohnsonCook constants{614e6, 0.168, 0.0089, 1.1, 1.0, 20.0, 1540.0, 460.0};
  return taylor_rod(plastic_of(7830, 206.9e9, 0.3, {806e6, 0.0, {}, constants}), 287, degree,
                    level);
}

Impact necking_bar(int degree, Index level) {
  constexpr double duration = 1e-3;
  Plasticity plasticity;
  plasticity.curve = {{0, 451e6},     {0.006, 476e6}, {0.019, 525e6}, {0.038, 583e6},
                      {0.066, 642e6}, {0.147, 710e6}, {0.5, 777e6},   {1, 831e6}};
  Model model =
      rod_of(plastic_of(7833, 200e9, 0.3, plasticity), 6.413e-3, 26.667e-3, degree, level, 8);
  const History ramp = [](double t) { return std::pow(std::sin(half_turn / 2 * t / duration), 2); };
  model.prescribed_motions = {{"grip",
                               {{2, true, 0}, {2, true, 1}, {2, true, 2}},
                               {true, true, true},
                               {{{0.0, 0.0, 7e-3}, ramp}}}};
  return {model, duration};
}

ImpactResult run_impact(const Impact& impact) {
  const Stopwatch watch;
  Solver solver(impact.model, {std::nullopt, impact.end});
  const int axis = solver.properties().components - 1;
  ImpactResult result;
  double first = HUGE_VAL;
  double before = 0.0;
  solver.advance_to(impact.end, [&](const Sample& sample) {
    const double force = sample.reactions.empty() ? 0.0 : sample.reactions.front()[axis];
    result.impulse += force * (sample.time - before);
    if (force > 0.0) {
      first = std::min(first, before);
      result.duration = sample.time - first;
    }
    before = sample.time;
  });
  for (const Motion& probe : solver.sample().probes) result.outline.push_back(probe.displacement);
  result.energy_error = solver.energy_error();
  result.seconds = watch.seconds();
  result.dofs = solver.properties().dofs;
  result.steps = solver.steps_taken();
  return result;
}

}  // namespace dualdyn::studies
