// Kokkos checks each launch of teams against the device. These are its rules, from 3.4 to 5.1,
// with the limits of the data sheets.
#include <algorithm>
#include <map>
#include <set>
#include <string>
#include <tuple>

#include "stepping/stepper.hpp"
#include "support/checks.hpp"
#include "support/fields.hpp"
#include "support/surfaces.hpp"

namespace dualdyn::test {
namespace {

constexpr int kilobyte = 1024;

struct Card {
  const char* name;
  int scratch_of_team;
  int scratch_of_multiprocessor;
  int threads_of_multiprocessor;
  int teams_of_multiprocessor;
};

constexpr Card v100{"V100", 48 * kilobyte, 96 * kilobyte, 2048, 32};
constexpr Card t4{"T4", 48 * kilobyte, 64 * kilobyte, 1024, 16};
constexpr Card a100{"A100", 48 * kilobyte, 164 * kilobyte, 2048, 32};
constexpr Card sm_86{"sm_86", 48 * kilobyte, 100 * kilobyte, 1536, 16};
constexpr Card h100{"H100", 48 * kilobyte, 228 * kilobyte, 2048, 32};
constexpr Card mi250x{"MI250X", 64 * kilobyte, 64 * kilobyte, 2048, 32};
constexpr int scratch_on_host = 32 * kilobyte;

/// Why Kokkos would throw; empty if it launches.
std::string refusal(const Card& card, const TeamShape& shape) {
  const auto for_reductions = [](int threads) { return 8 * (threads + 2); };
  if (shape.scratch_bytes > card.scratch_of_team - for_reductions(1024) - 8)
    return "above scratch_size_max";
  if (shape.threads < 1 || shape.threads > shape.most_threads || shape.most_threads > 1024)
    return "outside the launch bounds";
  // It looks for the largest team of which `resident` fit, in steps of a warp. The driver keeps a
  // kilobyte for each team, and Kokkos 16 bytes more.
  for (int threads = shape.most_threads; threads >= shape.threads; threads -= 32) {
    const int bytes = shape.scratch_bytes + for_reductions(threads) + kilobyte + 16;
    const int teams =
        std::min({card.scratch_of_multiprocessor / bytes, card.threads_of_multiprocessor / threads,
                  card.teams_of_multiprocessor});
    if (teams >= shape.resident) return "";
  }
  return "too large team size";
}

using Launches = std::map<std::string, std::set<std::tuple<int, int, int, int>>>;

Execution watching(Launches& launches) {
  Execution execution{ExecutionSpace(), true};
  execution.watch = [&launches](const char* label, const TeamShape& shape) {
    launches[label].emplace(shape.threads, shape.most_threads, shape.resident, shape.scratch_bytes);
  };
  return execution;
}

void check_all_launch(const Launches& launches) {
  for (const auto& [label, shapes] : launches) {
    for (const auto& [threads, most_threads, resident, bytes] : shapes) {
      const TeamShape shape{threads, most_threads, resident, bytes};
      const std::string& kernel = label;
      INFO(kernel, " with ", shape.threads, " threads and ", shape.scratch_bytes, " bytes");
      CHECK(shape.scratch_bytes <= scratch_on_host);
      for (const Card& card : {v100, t4, a100, sm_86, h100, mi250x})
        CHECK_MESSAGE(refusal(card, shape).empty(), std::string(card.name), ": ",
                      refusal(card, shape));
    }
  }
}

void launch_products(const Model& model, Launches& launches) {
  System system(model, watching(launches));
  const Field in = system.algebra().allocate("test::in");
  const Field out = system.algebra().allocate("test::out");
  system.stiffness().add(1.0, in, out, {});
  system.make_consistent_mass()->add(1.0, in, out, {});
  system.uncorrected_mass().add(1.0, in, out, nullptr);
}

void launch_degree(int dimension, int degree, Launches& launches) {
  Random random(degree);
  const std::vector knots(dimension, KnotVector::uniform(degree, degree == 1 ? 2 : 1));
  const Patch box = Patch::box(std::vector(dimension, 1.0));
  for (const Material& material : {wave_material(), elastic_material()}) {
    for (const Patch& patch : {box.refined(knots), random_patch(random, knots, true)}) {
      Model model = make_model(patch, material, 0, 1);
      launch_products(model, launches);
      model.scheme = high_order_scheme();
      launch_products(model, launches);
      model.scheme.precision = Precision::single_precision;
      launch_products(model, launches);
    }
  }
  Model solid = make_model(random_patch(random, knots, false), elastic_material(), 0, 1);
  solid.scheme.mass = Mass::row_sum;
  solid.materials[0].plasticity.yield_stress = 0.01;
  for (const MaterialModel law :
       {MaterialModel::neo_hookean, MaterialModel::st_venant_kirchhoff, MaterialModel::plastic}) {
    solid.materials[0].model = law;
    launch_products(solid, launches);
    if (dimension == 2 && degree > 1 && law != MaterialModel::neo_hookean)
      launch_products(random_shell(random, knots, law, true), launches);
  }
}

}  // namespace

TEST_SUITE("launches") {
  TEST_CASE("the launch rules refuse teams that do not fit") {
    CHECK(refusal(a100, {128, 128, 5, 31'000}).empty());
    CHECK(refusal(a100, {128, 128, 5, 33'000}) == "too large team size");
    CHECK(refusal(sm_86, {128, 128, 5, 18'000}).empty());
    CHECK(refusal(sm_86, {128, 128, 5, 20'000}) == "too large team size");
    CHECK(refusal(h100, {128, 128, 1, 40'936}).empty());
    CHECK(refusal(h100, {128, 128, 1, 40'937}) == "above scratch_size_max");
    CHECK(refusal(mi250x, {192, 128, 1, 0}) == "outside the launch bounds");
  }

  TEST_CASE("the kernels of every dimension, degree, law and precision keep to the launch rules") {
    Launches launches;
    for (int dimension = 1; dimension <= 3; ++dimension) {
      for (int degree = 1; degree <= max_degree; ++degree)
        launch_degree(dimension, degree, launches);
    }
    check_all_launch(launches);
    CHECK(launches["dualdyn::team_force"].size() >= 20);
    CHECK(launches.count("dualdyn::shell_force") == 1);
  }

  TEST_CASE("whole steps of large boxes keep to the launch rules") {
    Launches launches;
    for (const Scheme& scheme : {Scheme{}, high_order_scheme()}) {
      Model model = make_model(Patch::box({1.0, 1.0, 1.0}), elastic_material(), 3, 14);
      model.scheme = scheme;
      model.probes = {{"p", {{0.5, 0.5, 0.5}, true}}};
      if (!scheme.end_masses)
        model.contacts = {{"wall", ObstacleShape::plane, {}, {0.0, 0.0, 1.0}}};
      Stepper(model, {}, watching(launches)).advance(1);
    }
    check_all_launch(launches);
    for (const char* label : {"dualdyn::kronecker_force", "dualdyn::dual_mass",
                              "dualdyn::gram_solve", "dualdyn::contact"})
      CHECK(launches.count(label) == 1);
  }
}

}  // namespace dualdyn::test
