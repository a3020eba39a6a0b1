#include <dualdyn/error.hpp>

#include "stepping/integrator.hpp"
#include "support/checks.hpp"
#include "support/fields.hpp"
#include "support/models.hpp"
#include "support/patches.hpp"
#include "support/stepping.hpp"

namespace dualdyn::test {
namespace {

/// The largest displacement that is left of a unit pulse after it has met an absorbing side.
double echo(Model model, int component, double speed, const Point& along) {
  const auto pulse = [along](const Point& x) {
    return std::exp(-std::pow((dot(x, along) - 0.5) / 0.1, 2));
  };
  const int components = component_count(model);
  for (int c = 0; c < components; ++c) {
    const double share = components == 1  ? 1.0
                         : component == 0 ? along[c]
                         : c == 0         ? -along[1]
                         : c == 1         ? along[0]
                                          : 0.0;
    model.initial.displacement.emplace_back([=](const Point& x) { return share * pulse(x); });
    model.initial.velocity.emplace_back(
        [=](const Point& x) { return share * speed * 200 * (dot(x, along) - 0.5) * pulse(x); });
  }
  model.absorbing_sides = {{0, true}};
  Solver solver = run_to(model, 1 / speed);
  CHECK(solver.energy_error() < 1e-11);
  const HostArray<const double> u = to_host(solver.displacement());
  const auto [low, high] = std::minmax_element(u.data(), u.data() + u.size());
  return std::max(-*low, *high);
}

}  // namespace

TEST_CASE("an absorbing side reflects under 1 percent of a normal pulse") {
  Model bar = make_model(Patch::box({1.0}), elastic_material(), 3, 60);
  bar.materials[0].area = 3.0;
  bar.materials[0].density = 2.0;
  Model block = make_model(Patch::box({1.0, 0.2, 0.2}), elastic_material(), 3, 1);
  block.refinement.subdivisions[0] = 60;
  block.scheme.kernel = Kernel::team;
  // Rollers keep a pressure wave plane, and the opposite supports a shear wave.
  const auto guided = [&](bool shear) {
    Model model = block;
    for (int i = 2; i < 6; ++i)
      model.supports.push_back({{i / 2, i % 2 == 1}, {shear && i < 4, !shear && i < 4, i >= 4}});
    return model;
  };
  // Without lateral contraction a strip needs no supports, and can be turned.
  Model strip = make_model({{KnotVector::uniform(1, 1), KnotVector::uniform(1, 1)},
                            {{0, 0}, {0.6, 0.8}, {-0.08, 0.06}, {0.52, 0.86}}},
                           {MaterialModel::elastic, 1.0, 0.0, 1.0, 0.0}, 3, 1);
  strip.refinement.subdivisions[0] = 60;
  const std::array echoes{
      echo(bar, 0, std::sqrt(1.3), {1, 0, 0}), echo(guided(false), 0, std::sqrt(3.5), {1, 0, 0}),
      echo(guided(true), 1, 1.0, {1, 0, 0}), echo(strip, 0, 1.0, {0.6, 0.8, 0})};
  MESSAGE("echoes ", echoes[0], " ", echoes[1], " ", echoes[2], " ", echoes[3]);
  for (const double found : echoes) CHECK(found < 0.01);
}

TEST_CASE("a mode decays at the rate of its Rayleigh damping") {
  for (const Kernel kernel : {Kernel::automatic, Kernel::team}) {
    Model model = make_model(Patch::box({1.0}), wave_material(), 4, 12);
    model.supports = all_sides_fixed(1);
    model.damping = {0.1, 0.02};
    model.scheme.kernel = kernel;
    model.initial.displacement = {[](const Point& x) { return std::sin(pi * x[0]); }};
    model.probes = {{"middle", {{0.5}}}};
    const double rate = (0.1 + 0.02 * pi * pi) / 2;
    const double end = 6 * pi / std::sqrt(pi * pi - rate * rate);
    const auto error = [&](std::optional<double> step) {
      Solver solver = run_to(model, end, step);
      const Sample sample = solver.sample();
      CHECK(solver.energy_error() < 1e-10);
      CHECK(sample.energy->dissipated == near(pi * pi / 4 * (1 - std::exp(-2 * rate * end)), 1e-2));
      return std::abs(-std::log(sample.probes[0].displacement[0]) / end / rate - 1);
    };
    MESSAGE("errors of the rate ", error(std::nullopt), " ", error(5e-4));
    CHECK(error(std::nullopt) < 2e-3);
    CHECK(error(5e-4) < 1e-4);
  }
}

TEST_CASE("the critical step counts stiffness damping and dashpots") {
  for (int variant = 1; variant < 4; ++variant) {
    Model model = make_model(quarter_ring(2), elastic_material(), 3, 5);
    model.supports = {{{1, false}}};
    const double undamped = find_properties(model).critical_step;
    if (variant % 2 == 1) model.damping.stiffness = 0.03;
    if (variant >= 2) model.absorbing_sides = {{0, true}, {1, true}};
    CHECK(find_properties(model).critical_step < 0.7 * undamped);
    CHECK(amplification(model, TimeScheme::cdm, 0.99) < 10);
    CHECK(amplification(model, TimeScheme::cdm, 1.01) > 1e3);
  }
}

TEST_CASE("a driven bar has the closed form and its reaction") {
  // u = sin 2x sin 2t, driven at x = 1.
  const auto errors = [](const studies::Variant& variant, Index elements) {
    Model model = variant.on(make_model(Patch::box({1.0}), wave_material(), 3, elements));
    const Function shape = [](const Point& x) { return std::sin(2 * x[0]); };
    model.prescribed_motions = {
        {"wall", {{0, false}}, {true, true, true}, {}},
        {"drive", {{0, true}}, {true, true, true}, {{{shape}, [](double t) {
                                                       return std::sin(2 * t + 1);
                                                     }}}}};
    model.initial = {{[=](const Point& x) { return std::sin(1) * shape(x); }},
                     {[=](const Point& x) { return 2 * std::cos(1) * shape(x); }}};
    Solver solver = run_to(model, 1.3, 2e-4);
    const Sample sample = solver.sample();
    CHECK(solver.energy_error() < 1e-9);
    const double factor = std::sin(3.6);
    CHECK(sample.energy->kinetic + sample.energy->strain ==
          near(1 - std::sin(4) / 4 * std::cos(7.2), variant.mass == Mass::row_sum ? 0.1 : 1e-3));
    return std::array{relative_error(model, solver.displacement(),
                                     {[=](const Point& x) { return factor * shape(x); }}),
                      std::abs(sample.reactions[0][0] / (-2 * factor) - 1),
                      std::abs(sample.reactions[1][0] / (2 * std::cos(2) * factor) - 1)};
  };
  for (const studies::Variant& variant : {studies::dual, studies::corrected, studies::consistent}) {
    const auto coarse = errors(variant, 8);
    const auto fine = errors(variant, 16);
    INFO(variant.label, ": ", coarse[0], " ", fine[0], " ", fine[1], " ", fine[2]);
    CHECK(std::log2(coarse[0] / fine[0]) > 3.7);
    CHECK(std::max(fine[1], fine[2]) < 2e-3);
  }
  CHECK(errors({"row-sum", Mass::row_sum}, 32)[0] < 1e-2);
}

TEST_CASE("a wave that is prescribed on all sides of curved patches converges") {
  const auto error = [](const std::vector<Patch>& patches, Index elements) {
    Model model = clamped(patches, wave_material(), 3, elements);
    PrescribedMotion motion{"rim", {}, {true, true, true}, {}};
    for (const Support& support : std::exchange(model.supports, {}))
      motion.sides.push_back(support.side);
    // u = sin(k · x - 5 t), as two terms.
    const auto phase = [](const Point& x) { return 3 * x[0] + 4 * x[1]; };
    motion.terms = {{{[=](const Point& x) { return std::sin(phase(x)); }},
                     [](double t) { return std::cos(5 * t); }},
                    {{[=](const Point& x) { return -std::cos(phase(x)); }},
                     [](double t) { return std::sin(5 * t); }}};
    model.prescribed_motions = {motion};
    model.initial = {motion.terms[0].displacement,
                     {[=](const Point& x) { return -5 * std::cos(phase(x)); }}};
    const Solver solver = run_to(model, 0.4, 5e-4);
    CHECK(solver.energy_error() < 1e-9);
    return relative_error(model, solver.displacement(),
                          {[=](const Point& x) { return std::sin(phase(x) - 2); }});
  };
  CHECK(std::log2(error({quarter_ring(2)}, 16) / error({quarter_ring(2)}, 32)) > 3.3);
  CHECK(std::log2(error(five_patch_disc(), 8) / error(five_patch_disc(), 16)) > 3.3);
}

TEST_CASE("a support on an interface holds both patches alike") {
  Model model = make_model(Patch::box({1.0}), wave_material(), 3, 4);
  model.patches = l_shape();
  model.patches.pop_back();
  model.prescribed_motions = {
      {"middle", {{0, true}}, {true, true, true}, {{{1.0}, [](double t) { return t; }}}}};
  model.initial.velocity = {1.0};
  Solver solver = run_to(model, 1.0);
  CHECK(relative_error(model, solver.displacement(), {1.0}) < 1e-11);
  CHECK(std::abs(solver.sample().reactions[0][0]) < 1e-10);
}

TEST_CASE("a kink in the first steps of a motion leaves the first reaction alone") {
  Model model = make_model(Patch::box({1.0}), wave_material(), 3, 4);
  model.prescribed_motions = {{"end", {{0, true}}, {true, true, true}, {{{1.0}, [](double t) {
                                                                           return std::min(t,
                                                                                           0.015);
                                                                         }}}}};
  CHECK(std::abs(Solver(model, {0.01, 1.0}).sample().reactions[0][0]) < 1e-10);
}

TEST_CASE("the reaction of a shaken body is its mass times its acceleration and its drag") {
  Model model = make_model(quarter_ring(3), elastic_material(), 2, 3);
  const History accelerate = [](double t) { return t * t; };
  model.prescribed_motions = {
      {"table", {{2, false}}, {true, true, true}, {{{0.01, 0.0, 0.0}, accelerate}}}};
  model.loads.emplace_back().value = {0.0, 0.0, -0.5};
  model.damping.stiffness = 0.5;
  Solver solver = run_to(model, 60.0);
  const Point reaction = solver.sample().reactions[0];
  CHECK(reaction[0] == near(0.02 * solver.properties().mass, 1e-6));
  CHECK(reaction[2] == near(0.5 * solver.properties().mass, 1e-6));
  CHECK(solver.energy_error() < 1e-9);

  model.prescribed_motions[0].terms[0].time = [](double t) { return t; };
  model.damping = {1.0, 0.0};
  solver = run_to(model, 50.0);
  CHECK(solver.sample().reactions[0][0] == near(0.01 * solver.properties().mass, 1e-6));
  CHECK(solver.energy_error() < 1e-9);
  check_contains(error_of<InputError>([&] {
                   return Solver(model, {std::nullopt, 1.0, 10, TimeScheme::rk4});
                 }),
                 "only cdm");
}

}  // namespace dualdyn::test
