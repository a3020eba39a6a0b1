#include <algorithm>

#include <dualdyn/error.hpp>

#include "analysis/modes.hpp"
#include "statics/static_solution.hpp"
#include "support/checks.hpp"
#include "support/fields.hpp"
#include "support/models.hpp"
#include "support/patches.hpp"

namespace dualdyn::test {
namespace {

constexpr double first_zero_of_j0 = 2.404825557695773;

std::vector<double> lowest_frequencies(const Model& model, Index count) {
  System system(model);
  std::vector<double> omega;
  for (const Mode& mode : lowest_modes(system, count)) omega.push_back(mode.omega);
  return omega;
}

}  // namespace

TEST_CASE("the five-patch disc converges to the Bessel frequency at order 3.5 or better") {
  const auto error = [](Index elements) {
    return std::abs(
        lowest_frequencies(clamped(five_patch_disc(), wave_material(), 3, elements), 1)[0] -
        first_zero_of_j0);
  };
  const std::array errors{error(8), error(16), error(32)};
  MESSAGE("errors ", errors[0], " ", errors[1], " ", errors[2]);
  CHECK(std::log2(errors[0] / errors[1]) > 3.5);
  CHECK(std::log2(errors[1] / errors[2]) > 3.5);
}

TEST_CASE("the L-shaped membrane converges to its known eigenvalue at the order of its corner") {
  const auto error = [](Index elements) {
    return std::pow(lowest_frequencies(clamped(l_shape(), wave_material(), 3, elements), 1)[0], 2) -
           9.6397238;
  };
  const std::array errors{error(8), error(16), error(32)};
  MESSAGE("errors ", errors[0], " ", errors[1], " ", errors[2]);
  CHECK(std::log2(errors[1] / errors[2]) == near(4.0 / 3, 0.01));
  // Richardson's extrapolation at that order.
  CHECK(std::abs(errors[2] - (errors[1] - errors[2]) / (std::pow(2, 4.0 / 3) - 1)) < 1e-5);
}

TEST_CASE("a disc with a seam and a collapsed centre has the Bessel frequencies") {
  const std::vector<double> omega =
      lowest_frequencies(clamped({closed_ring(0.0)}, wave_material(), 3, 4), 3);
  CHECK(omega[0] == near(first_zero_of_j0, 2e-3));
  CHECK(omega[1] == near(3.831705970207512, 2e-3));
  // The seam is not to be told from the other three joints of the circle.
  CHECK(omega[2] == near(omega[1], 1e-6));
}

TEST_CASE("two cubes with unsymmetric knots have the same frequencies however one is turned" *
          slow) {
  const std::vector<KnotVector> knots{KnotVector(2, {0, 0, 0, 0.3, 1, 1, 1}),
                                      KnotVector(2, {0, 0, 0, 0.2, 1, 1, 1}),
                                      KnotVector(2, {0, 0, 0, 0.45, 1, 1, 1})};
  const Patch cube = Patch::box({1.0, 1.0, 1.0}).refined(knots);
  Model model = make_model(cube, elastic_material(), 0, 1);
  model.supports = {{{0, false}}, {{1, false}}};
  model.patches.push_back(shifted(cube, {1.0, 0.0, 0.0}));
  const std::vector<double> expected = lowest_frequencies(model, 8);
  const double highest = find_properties(model).omega_max;
  // All 24 rotations, and their mirror images.
  std::array<int, 3> axes{0, 1, 2};
  do {
    for (int flips = 0; flips < 8; ++flips) {
      model.patches[1] = reparametrised(shifted(cube, {1.0, 0.0, 0.0}), axes, flips);
      const std::vector<double> found = lowest_frequencies(model, 8);
      for (std::size_t i = 0; i < found.size(); ++i) CHECK(found[i] == near(expected[i], 1e-9));
      CHECK(find_properties(model).omega_max == near(highest, 1e-9));
    }
  } while (std::next_permutation(axes.begin(), axes.end()));
}

TEST_CASE("a bar of two materials reflects and transmits as their impedances say") {
  for (const Kernel kernel : {Kernel::automatic, Kernel::team}) {
    Model model = make_model(Patch::box({1.0}), wave_material(), 3, 100);
    model.patches.push_back(shifted(Patch::box({1.0}), {1.0, 0.0, 0.0}));
    model.materials.push_back({MaterialModel::wave, 6.0, 1.5, 0.0, 0.0});  // impedance 3, speed 0.5
    model.materials[1].patches = {1};
    model.scheme.kernel = kernel;
    const auto pulse = [](double x) { return std::exp(-std::pow(x / 0.08, 2)); };
    model.initial = {{[=](const Point& x) { return pulse(x[0] - 0.5); }}, {[=](const Point& x) {
                       return 2 * (x[0] - 0.5) / 0.0064 * pulse(x[0] - 0.5);
                     }}};
    model.probes = {{"reflected", {{0.5}}}, {"transmitted", {{1.25}}}};
    Solver solver = run_to(model, 1.0);
    const Sample sample = solver.sample();
    MESSAGE("reflected ", sample.probes[0].displacement[0], ", transmitted ",
            sample.probes[1].displacement[0]);
    CHECK(sample.probes[0].displacement[0] == near(-0.5, 1e-3));
    CHECK(sample.probes[1].displacement[0] == near(0.5, 1e-3));
    CHECK(solver.energy_error() < 1e-12);
  }
}

TEST_CASE("with the consistent mass two patches are one with a continuous joint") {
  Model whole_body = make_model(
      Patch::box({2.0, 1.0}).refined({KnotVector::uniform(1, 2), KnotVector::uniform(1, 1)}),
      elastic_material(), 3, 3);
  whole_body.scheme.mass = Mass::consistent;
  whole_body.supports = {{{0, false}}};
  Model parts = whole_body;
  parts.patches = l_shape();
  parts.patches.pop_back();
  const std::vector<double> expected = lowest_frequencies(whole_body, 20);
  const std::vector<double> found = lowest_frequencies(parts, 20);
  for (std::size_t i = 0; i < found.size(); ++i) CHECK(found[i] == near(expected[i], 1e-9));
}

TEST_CASE("every symmetric mass keeps joints closed and supports and energy and momentum exact") {
  for (const studies::Variant& variant : studies::all_variants) {
    INFO(variant.label);
    Model model = variant.on(make_model(Patch::box({1.0}), elastic_material(), 3, 2));
    model.patches = box_of_patches(2, {3, 2, 1}, 0.08);
    model.initial.velocity = {1.0, -2.0};
    if (variant.mass == Mass::dual_row_sum) {
      check_contains(error_of<InputError>([&] { return Solver(model); }), "across interfaces");
      continue;
    }
    CHECK(relative_error(model, run_to(model, 0.5).displacement(), {0.5, -1.0}) < 1e-10);

    // The neighbour of the first patch touches this support in one corner.
    model.supports = {{{1, false, 0}}};
    Solver solver = run_to(model, 1.0);
    CHECK(solver.energy_error() < 1e-10);
    const Domain domain(model);
    const HostArray<const double> u = to_host(solver.displacement());
    CHECK(u(domain.spaces()[1].entry(0, 0)) == 0.0);
    CHECK(u(domain.spaces()[1].entry(0, 1)) != 0.0);
    for (const Joint& joint : domain.joints())
      CHECK(u(joint.copies.front()) == u(joint.copies.back()));
  }
}

TEST_CASE("the static patch test holds across patches and each separate body needs supports") {
  Model model = make_model(Patch::box({1.0}), elastic_material(), 3, 3);
  model.patches = box_of_patches(2, {2, 2, 1}, 0.08);
  model.scheme.quadrature = Quadrature::gauss;
  model.loads = {{LoadKind::traction, {2.0, 0.0}, {{0, true, 1}, {0, true, 3}}, {}, {}, ""}};
  model.supports = {{{1, false, 0}, {false, true, false}}};
  model.prescribed_motions = {{"wall", {{0, false, 0}, {0, false, 2}}, {true, false, false}, {}}};
  System system(model);
  const StaticSolution solution = static_solution(model, system, 0.0);
  CHECK(relative_error(model, solution.displacement,
                       {[](const Point& x) { return 0.7 * x[0]; },
                        [](const Point& x) { return -0.3 * x[1]; }}) < 1e-9);
  CHECK(solution.reactions[0] == near(-2.0, 1e-9));
  model.patches.push_back(shifted(Patch::box({1.0, 1.0}), {3.0, 0.0, 0.0}));
  System apart(model);
  check_contains(error_of<InputError>([&] { return static_solution(model, apart, 0.0); }),
                 "the body with patch 4");
}

}  // namespace dualdyn::test
