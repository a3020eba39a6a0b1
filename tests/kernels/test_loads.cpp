#include "analysis/field_sampler.hpp"
#include "fields/load_integrals.hpp"
#include "support/checks.hpp"
#include "support/fields.hpp"
#include "support/models.hpp"

namespace dualdyn::test {
namespace {

/// Damping brings a body to rest under its loads. Returns the displacement at the probe.
Point settled(Model model, const Location& probe, double damping, double time) {
  model.probes = {{"probe", probe}};
  model.damping.mass = damping;
  Solver solver = run_to(model, time);
  const Point displacement = solver.sample().probes[0].displacement;
  CHECK(solver.energy_error() < 1e-11);
  return displacement;
}

Load surface_load(LoadKind kind, const VectorFunction& value, const Side& side) {
  Load load;
  load.kind = kind;
  load.value = value;
  load.sides = {side};
  return load;
}

}  // namespace

TEST_CASE("a bar settles as the closed forms say under a body load and a traction and a force") {
  Material material = elastic_material();
  material.young = 4.0;
  material.area = 0.5;
  Model model = make_model(Patch::box({2.0}), material, 3, 8);
  model.supports = {{{0, false}}};
  const Location tip{{2.0}};
  model.loads = {surface_load(LoadKind::traction, {3.0}, {0, true})};
  CHECK(settled(model, tip, 3.0, 25.0)[0] == near(3.0 * 2 / 4, 1e-9));
  model.loads[0].kind = LoadKind::body;
  CHECK(settled(model, tip, 3.0, 25.0)[0] == near(3.0 * 2 * 2 / (2 * 4), 1e-9));
  model.loads[0].kind = LoadKind::force;
  model.loads[0].location = {{0.7}};
  CHECK(settled(model, tip, 3.0, 25.0)[0] == near(3.0 * 0.7 / (4 * 0.5), 1e-9));
}

TEST_CASE("a ring under inner pressure settles to Lame's solution in each state and hand") {
  for (int variant = 0; variant < 4; ++variant) {
    const int dimension = variant == 3 ? 3 : 2;
    Material material = elastic_material();
    material.plane_stress = variant >= 2 && dimension == 2;
    Model model = make_model(variant == 1 ? mirrored(quarter_ring(2)) : quarter_ring(dimension),
                             material, 3, 6);
    model.supports = {{{1, false}, {false, true, false}}, {{1, true}, {true, false, false}}};
    if (dimension == 3) model.supports.push_back({{2, false}, {false, false, true}});
    model.loads = {surface_load(LoadKind::pressure, {1.0}, {0, false})};
    // u = A r + B / r; the free top leaves the 3D ring in plane stress.
    const double a = variant >= 2 ? (1 - 0.3) / 2.6 / 3 : (1 - 2 * 0.3) / 2 / 3;
    const Point found = settled(model, {{0.0, 0.5}, true}, 2.0, 30.0);
    CHECK(found[1] == near((a + 2.0 / 3) * std::sqrt(0.5), 1e-4));
  }
}

TEST_CASE("a traction on a curved side sums to its area times its value") {
  const Domain domain(make_model(quarter_ring(3), elastic_material(), 3, 25));
  const SparseVector force =
      local_forces(domain, surface_load(LoadKind::traction, {0.0, 0.0, 2.0}, {0, true}), "", "");
  double sum = 0.0;
  for (std::size_t i = 0; i < force.entries.size(); ++i)
    sum += force.entries[i] >= 2 * domain.points() ? force.values[i] : 0.0;
  CHECK(sum == near(2 * pi, 1e-12));
}

TEST_CASE("ground motion moves a free body backwards and a probe reports its derivatives") {
  Model model = make_model(quarter_ring(3), elastic_material(), 2, 3);
  model.ground_motions = {{{0.0, 1.0, 0.0}, [](double) { return 2.0; }}};
  model.probes = {{"p", {{1.0, 1.0, 0.3}}}};
  const Motion motion = run_to(model, 1.5).sample().probes[0];
  CHECK(motion.displacement[1] == near(-1.5 * 1.5, 1e-11));
  CHECK(motion.velocity[1] == near(-3.0, 1e-11));
  CHECK(motion.acceleration[1] == near(-2.0, 1e-9));
  CHECK(std::abs(motion.displacement[0]) < 1e-11);
}

TEST_CASE("sampled fields of a linear displacement on a NURBS ring are exact") {
  for (const int dimension : {2, 3}) {
    Model model = make_model(quarter_ring(dimension), elastic_material(), 3, 3);
    model.initial.displacement = {[](const Point& x) { return x[0] + 2 * x[1]; }, 0.0,
                                  [](const Point& x) { return 3 * x[1] + 4 * x[0]; }};
    model.initial.displacement.resize(dimension);
    const Solver solver(model);
    const Domain domain(model);
    const FieldSampler sampler(domain.spaces().front(), 2);
    const std::vector<double> positions = sampler.positions();
    const std::vector<double> values = sampler.values(to_host(solver.displacement()).data());
    const std::vector<double> stresses = sampler.stresses(to_host(solver.displacement()).data());
    const double solid = dimension - 2;
    const std::array expected{3.5, 1.5, 1.5, 2.0, 3 * solid, 4 * solid};
    for (Index i = 0; i < product(sampler.size()); ++i) {
      CHECK(std::hypot(positions[3 * i], positions[3 * i + 1]) ==
            near(1 + static_cast<double>(i % 7) / 6, 1e-14));
      CHECK(values[3 * i] == near(positions[3 * i] + 2 * positions[3 * i + 1], 1e-9));
      for (int k = 0; k < 6; ++k) CHECK(std::abs(stresses[6 * i + k] - expected[k]) < 1e-8);
    }
  }
}

}  // namespace dualdyn::test
