// Each team kernel on a few tiles. That is quick enough for sanitizers, and for far more threads
// than cores.
#include <algorithm>

#include "stepping/stepper.hpp"
#include "support/agreement.hpp"
#include "support/checks.hpp"
#include "support/patches.hpp"
#include "support/surfaces.hpp"

namespace dualdyn::test {
namespace {

/// All threads in one team, and each in a team of its own.
std::vector<Execution> crowded_schedules() {
  constexpr int largest_team_on_host = 64;
  return {{ExecutionSpace(), true, std::min(worker_count(), largest_team_on_host)},
          {ExecutionSpace(), true, 1}};
}

std::vector<KnotVector> sample_knots(Random& random, int degree, const std::vector<Index>& spans) {
  std::vector<KnotVector> knots;
  knots.reserve(spans.size());
  for (const Index count : spans) knots.push_back(random_knots(random, degree, count, 2));
  return knots;
}

}  // namespace

TEST_SUITE("wide") {
  TEST_CASE("wide teams agree on curved patches") {
    Random random(1);
    int variant = 0;
    for (const auto& [degree, spans] :
         std::vector<std::pair<int, std::vector<Index>>>{{4, {40}},
                                                         {3, {40, 7}},
                                                         {7, {3, 2}},
                                                         {2, {7, 2, 4}},
                                                         {3, {2, 6, 4}},
                                                         {4, {1, 2, 3}}}) {
      INFO("variant ", variant);
      check_kernels_agree(random_model(random, sample_knots(random, degree, spans), variant++),
                          true, crowded_schedules());
    }
  }

  TEST_CASE("wide teams agree on nonlinear solids") {
    Random random(2);
    Model model = random_model(random, sample_knots(random, 3, {2, 2, 3}), 4);
    model.materials[0].model = MaterialModel::neo_hookean;
    check_kernels_agree(model, false, crowded_schedules());
  }

  TEST_CASE("wide teams agree on plasticity and contact") {
    Model model = make_model(quarter_ring(3), elastic_material(), 3, 1);
    model.materials[0].model = MaterialModel::plastic;
    model.materials[0].plasticity = {1e-4, 0.01};
    model.materials[0].bulk_viscosity.emplace();
    model.scheme.mass = Mass::row_sum;
    model.contacts = {{"wall", ObstacleShape::plane, {}, {0.0, 0.0, 1.0}}};
    model.contacts[0].friction = 0.2;
    model.contacts[0].sides = {{2, false}};
    model.initial.velocity = {0.01, 0.0, -0.1};
    model.probes = {{"p", {{0.5, 0.5, 0.1}, true}}};
    Stepper found(model, {0.01}, crowded_schedules()[0]);
    model.scheme.kernel = Kernel::reference;
    Stepper expected(model, {0.01}, crowded_schedules()[1]);
    found.advance(3);
    expected.advance(3);
    CHECK(difference(found.displacement(), expected.displacement()) < 1e-10);
    CHECK(found.sample().energy->plastic == near(expected.sample().energy->plastic, 1e-7));
    CHECK(found.sample().stresses[0].von_mises ==
          near(expected.sample().stresses[0].von_mises, 1e-7));
  }

  TEST_CASE("wide teams agree on shells") {
    Random random(4);
    const std::vector knots{random_knots(random, 3, 6, 3), random_knots(random, 2, 5, 2)};
    check_kernels_agree(random_shell(random, knots, MaterialModel::st_venant_kirchhoff, true), true,
                        crowded_schedules());
    Model model = random_shell(random, knots, MaterialModel::plastic, false);
    model.scheme.mass = Mass::row_sum;
    model.initial.velocity = {0.0, 0.0, 1.0};
    Stepper found(model, {1e-3}, crowded_schedules()[0]);
    model.scheme.kernel = Kernel::reference;
    Stepper expected(model, {1e-3}, crowded_schedules()[1]);
    found.advance(3);
    expected.advance(3);
    CHECK(found.sample().energy->plastic == near(expected.sample().energy->plastic, 1e-2));
  }

  TEST_CASE("wide teams agree on boxes") {
    Model model = make_model(Patch::box({1.0, 2.0, 3.0}), elastic_material(), 2, 1);
    model.refinement.subdivisions = {17, 2, 4};
    model.supports = {{{0, false}}};
    check_kernels_agree(model, true, crowded_schedules());
    for (const Material& material : {wave_material(), elastic_material()}) {
      model = make_model(Patch::box({1.0, 2.0}), material, 3, 1);
      model.refinement.subdivisions = {40, 7, 1};
      check_kernels_agree(model, true, crowded_schedules());
    }
  }

  TEST_CASE("wide teams agree with the high-order preset") {
    Random random(3);
    check_high_order_agrees(random_model(random, sample_knots(random, 6, {2, 1, 2}), 1),
                            crowded_schedules());
    check_high_order_agrees(random_model(random, sample_knots(random, 5, {30, 4}), 3),
                            crowded_schedules());
  }

  TEST_CASE("wide teams agree on whole steps of joined patches") {
    Model model = make_model(Patch::box({1.0}), elastic_material(), 2, 2);
    model.patches = box_of_patches(2, {2, 1, 1}, 0.05);
    model.supports = {{{0, false}}};
    model.loads = {{LoadKind::body, {1.0, 2.0}, {}, {}, {}, ""}};
    model.probes = {{"p", {{0.5, 0.5}, true}}};
    Stepper found(model, {0.01}, crowded_schedules()[0]);
    model.scheme.kernel = Kernel::reference;
    Stepper expected(model, {0.01});
    found.advance(3);
    expected.advance(3);
    CHECK(difference(found.displacement(), expected.displacement()) < 1e-10);
    CHECK(found.sample().energy->work == near(expected.sample().energy->work, 1e-8));
  }
}

}  // namespace dualdyn::test
