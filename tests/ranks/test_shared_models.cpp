// Every rank runs these tests, under mpirun. Each compares its part with a solver of its own.
#if DUALDYN_MPI
#include <mpi.h>

#include <dualdyn/operators.hpp>

#include "process/memory_check.hpp"
#include "support/checks.hpp"
#include "support/fields.hpp"
#include "support/models.hpp"
#include "support/patches.hpp"

namespace dualdyn::test {
namespace {

Placement world() {
  return {std::nullopt, MPI_Comm_c2f(MPI_COMM_WORLD)};
}

Share own_share() {
  Share share;
  MPI_Comm_rank(MPI_COMM_WORLD, &share.rank);
  MPI_Comm_size(MPI_COMM_WORLD, &share.ranks);
  return share;
}

/// Over all that the blocks store, relative to the largest entry of the whole.
double part_error(const std::vector<Block>& parts, const ConstField& part_field,
                  const std::vector<Block>& patches, const ConstField& whole_field,
                  Index components) {
  const HostArray<const double> part = to_host(part_field);
  const HostArray<const double> all = to_host(whole_field);
  double scale = 0.0;
  for (std::size_t i = 0; i < all.size(); ++i) scale = std::max(scale, std::abs(all(i)));
  double squares = 0.0;
  for (const Block& block : parts) {
    const Box stored{block.begin, block.end};
    const Block& patch = patches[block.patch];
    for_each_index(stored, [&](const Index3& at) {
      for (Index c = 0; c < components; ++c) {
        const double error =
            part(c * (part.size() / components) + block.offset + stored.offset(at)) -
            all(c * (all.size() / components) + patch.offset + flatten(at, patch.end));
        if (!(error * error <= squares)) squares += error * error;
      }
    });
  }
  return std::sqrt(squares) / scale;
}

void check_close(const Point& found, const Point& expected, double tolerance) {
  CHECK(norm(dualdyn::difference(found, expected)) <= tolerance * norm(expected));
}

/// Control values may differ by `magnified` times more than what is measured from them.
void check_same_state(Solver& shared, Solver& alone, double tolerance = 1e-11,
                      double magnified = 1.0) {
  const int components = alone.properties().components;
  CHECK(shared.time() == near(alone.time(), tolerance));
  CHECK(part_error(shared.blocks(), shared.displacement(), alone.blocks(), alone.displacement(),
                   components) <= magnified * tolerance);
  CHECK(part_error(shared.blocks(), shared.velocity(), alone.blocks(), alone.velocity(),
                   components) <= magnified * tolerance);
  const Sample found = shared.sample();
  const Sample expected = alone.sample();
  const double energy = expected.energy->kinetic + expected.energy->strain;
  for (const auto part : {&Energy::kinetic, &Energy::strain, &Energy::work, &Energy::dissipated})
    CHECK(std::abs((*found.energy).*part - (*expected.energy).*part) <= tolerance * energy);
  for (std::size_t i = 0; i < expected.probes.size(); ++i)
    check_close(found.probes[i].displacement, expected.probes[i].displacement, tolerance);
  // A reaction is a difference of momenta.
  for (std::size_t i = 0; i < expected.reactions.size(); ++i)
    check_close(found.reactions[i], expected.reactions[i], 100 * tolerance);
}

void check_shared(const Model& model, const TimeStepping& stepping = {}, double tolerance = 1e-11) {
  Solver shared(model, stepping, world());
  Solver alone(model, stepping);
  CHECK(shared.properties().dofs == alone.properties().dofs);
  CHECK(shared.properties().free_dofs == alone.properties().free_dofs);
  CHECK(shared.properties().mass == near(alone.properties().mass, 1e-12));
  CHECK(shared.properties().critical_step == near(alone.properties().critical_step, tolerance));
  shared.advance(25);
  alone.advance(25);
  // Exact duals magnify round-off by the condition of the Gram matrix, on splines that are tiny.
  check_same_state(shared, alone, tolerance, model.scheme.end_masses ? 3e3 : 1.0);
}

VectorFunction wavy(int components, double size) {
  VectorFunction field;
  for (int c = 0; c < components; ++c)
    field.emplace_back(
        [=](const Point& x) { return size * std::sin(1 + c + 2 * x[0] + x[1] * (2 - x[2])); });
  return field;
}

/// Held on one side, moving, and watched.
Model released(const std::vector<Patch>& patches, const Material& material, int degree,
               const Index3& subdivisions) {
  Model model = make_model(patches.front(), material, degree, 1);
  model.patches = patches;
  model.refinement.subdivisions = subdivisions;
  model.supports = {{find_topology(patches, {}).outer_sides.front()}};
  model.initial.velocity = wavy(component_count(model), 0.05);
  Point middle{};
  std::fill_n(middle.begin(), patches.front().dimension(), 0.5);
  model.probes = {{"middle", {middle, true, static_cast<int>(patches.size()) - 1}}};
  return model;
}

Patch bent(int dimension, bool rational) {
  Random random(3);
  return random_patch(random, std::vector(dimension, KnotVector::uniform(2, 1)), rational);
}

/// With a moving support and an absorbing side.
Model driven(Model model) {
  const std::vector<Side> outer = find_topology(model.patches, {}).outer_sides;
  model.prescribed_motions = {
      {"grip",
       {outer.back()},
       {true, true, true},
       {{wavy(component_count(model), 0.02), [](double t) { return std::sin(3 * t); }}}}};
  model.absorbing_sides = {outer[outer.size() / 2]};
  return model;
}

}  // namespace

TEST_SUITE_BEGIN("ranks" * doctest::skip());

TEST_CASE("ranks match one alone on curved elasticity with every kind of load") {
  Random random(7);
  std::vector<KnotVector> knots;
  for (const int degree : {2, 3, 2}) knots.push_back(random_knots(random, degree, 3, 3));
  Model model = released({random_patch(random, knots, true)}, elastic_material(), 3, {2, 2, 1});
  model.materials[0].density = [](const Point& x) { return 1 + x[0] * x[0]; };
  model.initial.displacement = wavy(3, 0.01);
  const History pulse = [](double t) { return std::cos(5 * t); };
  model.loads = {{LoadKind::body, wavy(3, 0.3), {}, {}, pulse, ""},
                 {LoadKind::traction, wavy(3, 0.1), {{1, true}, {2, false}}, {}, pulse, ""},
                 {LoadKind::pressure, {0.1}, {{0, true}}, {}, {}, ""},
                 {LoadKind::force, wavy(3, 0.001), {}, {{0.5, 0.4, 0.6}}, pulse, ""}};
  model.ground_motions = {{{0.0, 1.0, 0.0}, pulse}};
  model.damping = {0.3, 1e-3};
  check_shared(model);
  model.loads.clear();
  check_shared(driven(model));
}

TEST_CASE("ranks match one alone where their boxes are large enough to overlap their exchanges") {
  for (const Kernel kernel : {Kernel::automatic, Kernel::team}) {
    for (Model model :
         {released({bent(2, true)}, elastic_material(), 3, {90, 45, 1}),
          released({Patch::box({1.0, 1.0, 1.0})}, wave_material(), 2, {34, 26, 22})}) {
      model.scheme.kernel = kernel;
      check_shared(model);
    }
  }
}

TEST_CASE("ranks match one alone on the Kronecker path") {
  const Model model = released({Patch::box({2.0, 1.0, 1.5})}, elastic_material(), 3, {7, 5, 6});
  CHECK(Solver(model, {}, world()).properties().kernel == (separate_memory ? "team" : "kronecker"));
  check_shared(model);
  check_shared(released({bent(1, true)}, elastic_material(), 4, {100, 1, 1}));
}

TEST_CASE("ranks match one alone with boxes of one element and so thinner than the halo") {
  check_shared(released({bent(1, true)}, elastic_material(), 5, {8, 1, 1}));
  check_shared(released({bent(3, false)}, elastic_material(), 3, {1, 1, 8}));
  check_shared(released({Patch::box({1.0, 1.0, 1.0})}, wave_material(), 4, {2, 2, 2}));
  check_shared(released({Patch::box({1.0, 1.0})}, elastic_material(), 1, {3, 3, 1}));
  for (const int reproduction : {0, 1, 4}) {
    Model model = driven(released({bent(2, true)}, elastic_material(), 4, {3, 3, 1}));
    model.scheme.reproduction = {reproduction, reproduction, 0};
    check_shared(model);
  }
}

TEST_CASE("ranks match one alone on several patches") {
  std::vector<Patch> cubes = box_of_patches(3, {2, 2, 2}, 0.05);
  cubes[3] = reparametrised(cubes[3], {2, 0, 1}, 5);
  cubes.pop_back();
  check_shared(driven(released(cubes, elastic_material(), 2, {2, 2, 2})));
  check_shared(released(box_of_patches(3, {2, 1, 1}, 0.05), wave_material(), 3, {3, 3, 3}));
  check_shared(driven(released(five_patch_disc(), elastic_material(), 3, {7, 7, 1})));
  check_shared(released({closed_ring(0.0)}, wave_material(), 2, {9, 3, 1}));
  check_shared(released(box_of_patches(1, {3, 1, 1}, 0.1), elastic_material(), 3, {4, 1, 1}));
  Model corner = driven(released(l_shape(), wave_material(), 3, {12, 12, 1}));
  corner.materials.push_back(
      {MaterialModel::wave, 2.0, [](const Point& x) { return 1 + x[0]; }, 0.0, 0.0});
  corner.materials.back().patches = {1};
  check_shared(corner);
  corner.scheme.kernel = Kernel::team;
  check_shared(corner);
}

TEST_CASE("ranks match one alone on nonlinear solids") {
  for (const MaterialModel solid :
       {MaterialModel::neo_hookean, MaterialModel::st_venant_kirchhoff}) {
    Model model = released(box_of_patches(3, {1, 1, 2}, 0.05), elastic_material(), 2, {3, 3, 3});
    model.materials[0].model = solid;
    model.initial.velocity = wavy(3, 0.15);
    if (solid == MaterialModel::st_venant_kirchhoff) model.scheme.kernel = Kernel::team;
    check_shared(model);
  }
}

TEST_CASE("ranks match one alone with every mass and integrator that they can share") {
  const Model plain =
      released(box_of_patches(2, {2, 1, 1}, 0.05), elastic_material(), 2, {5, 5, 1});
  for (const TimeScheme integrator : {TimeScheme::cdm4, TimeScheme::rk4})
    check_shared(plain, {{}, {}, 10, integrator});
  for (const Scheme& scheme :
       {Scheme{Mass::row_sum, 0, 1e-14, {}}, Scheme{Mass::dual, 1, 1e-14, {}},
        Scheme{Mass::inverse_gram, 0, 1e-14, {}}, Scheme{Mass::consistent, 0, 1e-14, {}}}) {
    Model model = scheme.mass == Mass::consistent ? plain : driven(plain);
    model.scheme = scheme;
    if (scheme.mass == Mass::consistent) model.refinement.subdivisions = {2, 2, 1};
    check_shared(model);
  }
  Model single = plain;
  single.scheme.precision = Precision::single_precision;
  check_shared(single, {}, 1e-4);
}

TEST_CASE("ranks match one alone with the high-order preset") {
  Model loaded = released({bent(3, true)}, elastic_material(), 5, {9, 3, 4});
  loaded.initial.displacement = wavy(3, 0.01);
  loaded.loads = {{LoadKind::body, wavy(3, 0.3), {}, {}, [](double t) { return t; }, ""}};
  loaded.ground_motions = {{{0.0, 1.0, 0.0}, [](double t) { return std::cos(5 * t); }}};
  loaded.damping.mass = 0.3;
  for (Model model : {loaded, released({bent(2, false)}, elastic_material(), 7, {40, 19, 1}),
                      released({bent(1, true)}, elastic_material(), 6, {8, 1, 1}),
                      released({Patch::box({2.0, 1.0, 1.5})}, wave_material(), 6, {9, 8, 2}),
                      released(five_patch_disc(), wave_material(), 5, {8, 8, 1})}) {
    model.scheme = high_order_scheme();
    // The field itself must agree as well as with any other scheme, also near the cuts and ends.
    Random random(4);
    for (int probe = 0; probe < 40; ++probe) {
      Point at{};
      for (int d = 0; d < model.patches.front().dimension(); ++d)
        at[d] = uniform(random, 0.02, 1.0);
      model.probes.push_back(
          {std::to_string(probe), {at, true, probe % static_cast<int>(model.patches.size())}});
    }
    check_shared(model, {{}, {}, 10, TimeScheme::cdm4_mass});
    if (model.patches.front().dimension() != 2) continue;
    model.scheme.kernel = Kernel::team;
    check_shared(model, {{}, {}, 10, TimeScheme::cdm4_mass});
  }
}

TEST_CASE("a host can edit the state and add forces and use the operators on ranks") {
  const Model model = released(five_patch_disc(), elastic_material(), 2, {4, 4, 1});
  Solver shared(model, {}, world());
  Solver alone(model);
  Operators shared_operators(model, world());
  Operators operators(model);
  for (const auto& [solver, own] : {std::pair{&shared, &shared_operators}, {&alone, &operators}}) {
    solver->advance(5);
    solver->edit_state([](const Field& u, const Field& v) {
      const Field old("test::old", u.size());
      Kokkos::deep_copy(old, u);
      Kokkos::deep_copy(u, v);
      Kokkos::deep_copy(v, old);
    });
    solver->set_forces(
        [own = own](double, const ConstField& u, const ConstField&, const Field& force) {
          own->add_internal_force({}, 0.2, u, force);
        });
    solver->advance(5);
  }
  check_same_state(shared, alone);
}

TEST_CASE("no rank stores much more than its share") {
  const Model model = released({Patch::box({1.0, 1.0})}, wave_material(), 2, {200, 200, 1});
  const Properties found = Solver(model, {}, world()).properties();
  CHECK(found.field_size < 1.1 * static_cast<double>(found.dofs) / own_share().ranks);
}

TEST_CASE("an error on one rank reaches all with its message") {
  const Share share = own_share();
  Model model = released({Patch::box({1.0, 1.0})}, elastic_material(), 2, {8, 8, 1});
  Model bad = model;
  bad.materials[0].young = [](const Point& x) { return x[0] > 0.9 && x[1] > 0.9 ? -1.0 : 1.0; };
  check_contains(error_of<InputError>([&] { return Solver(bad, {}, world()); }),
                 "material.young: must be positive");

  Solver shared(model, {}, world());
  const auto fail = [&](Index step) {
    if (share.rank + 1 == share.ranks && step == 3) throw NumericalError("only here");
  };
  CHECK(error_of<NumericalError>([&] {
          shared.advance(600, [&](const Sample& sample) { fail(sample.step); });
        }) == "only here");
  Index calls = 0;
  shared.set_forces(
      [&](double, const ConstField&, const ConstField&, const Field&) { fail(++calls); });
  CHECK(error_of<NumericalError>([&] { shared.advance(10); }) == "only here");
  // The solver is whole after both.
  shared.advance(4);
  Solver alone(model);
  alone.advance(shared.steps_taken());
  check_same_state(shared, alone);

  Operators operators(model, world());
  const Field wrong("test::wrong",
                    operators.properties().field_size + (share.rank == share.ranks / 2 ? 1 : 0));
  check_contains(error_of<InputError>([&] { operators.add_loads({}, 1.0, 0.0, wrong); }),
                 "entries, but must have");

  model.materials[0].model = MaterialModel::neo_hookean;
  model.initial.displacement = {[](const Point& x) { return -9 * std::pow(x[0] * x[1], 12); }, 0.0};
  CHECK(error_of<InputError>([&] { return Solver(model, {}, world()); }) ==
        error_of<InputError>([&] { return Solver(model); }));
  check_contains(error_of<InputError>([&] { return Solver(model); }), "inside out");
}

TEST_CASE("a history that fails on one rank stops all at the same step") {
  const Share share = own_share();
  bool fails = share.rank + 1 == share.ranks;
  Model model = released({Patch::box({1.0, 1.0})}, wave_material(), 2, {8, 8, 1});
  const History history = [&](double time) {
    if (time > 0.3 && std::exchange(fails, false)) throw std::out_of_range("only here");
    return time;
  };
  model.loads = {{LoadKind::body, {1.0}, {}, {}, history, ""}};
  Solver shared(model, {}, world());
  // The rank that has thrown it gets its own kind back.
  const bool thrower = fails;
  const auto advance = [&] { shared.advance(30); };
  CHECK((thrower ? error_of<std::out_of_range>(advance) : error_of<std::runtime_error>(advance)) ==
        "only here");
  CHECK(shared.time() == near(0.3, 0.2));
  const auto edit = [&] {
    shared.edit_state([&](const Field&, const Field&) { fails = thrower, history(1.0); });
  };
  CHECK((thrower ? error_of<std::out_of_range>(edit) : error_of<std::runtime_error>(edit)) ==
        "only here");
  shared.advance(30 - shared.steps_taken());
  Solver alone(model);
  alone.advance(30);
  check_same_state(shared, alone);
}

TEST_CASE("ranks that use one GPU share its memory") {
  const Communicator ranks(make_mpi_transport(MPI_Comm_c2f(MPI_COMM_WORLD)));
  const MemoryNeed need{10e9 * ranks.size()};
  const auto own = static_cast<std::size_t>(ranks.share().rank);
  CHECK(!memory_shortfall(need, ranks, 1e12, DeviceMemory{16e9, own}));
  CHECK(memory_shortfall(need, ranks, 1e12, DeviceMemory{16e9, 7}).has_value() == !ranks.alone());
}

TEST_CASE("what cannot be shared says so") {
  const Model plain = released({Patch::box({1.0, 1.0})}, wave_material(), 2, {4, 4, 1});
  std::vector<Model> models(3, plain);
  models[0].scheme.mass = Mass::dual_row_sum;
  models[1].scheme.kernel = Kernel::reference;
  models[2].refinement.subdivisions = {1, 1, 1};
  for (const Model& model : models) {
    const std::string error = error_of<InputError>([&] { return Solver(model, {}, world()); });
    CHECK(contains(error, " ranks") == (own_share().ranks > 1));
  }
}

TEST_SUITE_END();

}  // namespace dualdyn::test
#endif
