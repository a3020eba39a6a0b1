#include <dualdyn/dual_mass.hpp>
#include <dualdyn/operators.hpp>

#include "support/checks.hpp"
#include "support/fields.hpp"
#include "support/models.hpp"
#include "support/patches.hpp"

namespace dualdyn::test {
namespace {

Field copy_of(const ConstField& field) {
  Field copy("test::copy", field.size());
  Kokkos::deep_copy(copy, field);
  return copy;
}

Model swinging_disc() {
  Model model = clamped(five_patch_disc(), elastic_material(), 2, 4);
  model.supports.resize(1);
  model.initial.displacement = {[](const Point& x) { return 0.02 * x[1] * (1 - x[0]); }, 0.0};
  model.initial.velocity = {0.0, [](const Point& x) { return 0.1 * (1 - x[0]); }};
  model.probes = {{"inside", {{-0.3, 0.2}}}};
  return model;
}

void leave_alone(const Field& /*displacement*/, const Field& /*velocity*/) {}

}  // namespace

TEST_CASE("an edit that changes nothing leaves the run as it was") {
  for (const TimeScheme integrator : {TimeScheme::cdm, TimeScheme::cdm4, TimeScheme::rk4}) {
    Model model = swinging_disc();
    model.loads = {
        {LoadKind::body, {0.1, 0.2}, {}, {}, [](double t) { return std::cos(3 * t); }, ""}};
    if (integrator != TimeScheme::cdm4) model.damping.mass = 0.5;
    if (integrator == TimeScheme::cdm) {
      model.prescribed_motions = {{"grip",
                                   {{0, true, 3}},
                                   {true, true, true},
                                   {{{0.01, 0.0}, [](double t) { return t * t; }}}}};
    }
    Solver edited(model, {{}, {}, 1, integrator});
    Solver plain(model, {{}, {}, 1, integrator});
    edited.advance(13);
    edited.edit_state(leave_alone);
    edited.advance(12);
    plain.advance(25);
    CHECK(difference(edited.displacement(), plain.displacement()) < 1e-12);
    const Sample found = edited.sample();
    const Sample expected = plain.sample();
    CHECK(found.energy->work == near(expected.energy->work, 1e-9));
    CHECK(std::abs(found.energy->dissipated - expected.energy->dissipated) <=
          1e-9 * expected.energy->dissipated);
    CHECK(found.probes[0].velocity[1] == near(expected.probes[0].velocity[1], 1e-9));
  }
}

TEST_CASE("a solver that is given another's state goes on as that one does") {
  for (const Mass mass : {Mass::dual, Mass::row_sum, Mass::consistent, Mass::dual_row_sum}) {
    for (const TimeScheme integrator : {TimeScheme::cdm, TimeScheme::rk4}) {
      Model model = swinging_disc();
      model.scheme.mass = mass;
      if (mass == Mass::dual_row_sum)
        model.patches = {Patch::box({1.0, 1.0})}, model.supports = {{{0, true}}},
        model.probes.clear();
      Solver first(model, {{}, {}, 1, integrator});
      model.initial = {};
      Solver second(model, {{}, {}, 1, integrator});
      first.advance(10);
      second.advance(3);
      second.edit_state([&](const Field& u, const Field& v) {
        CHECK(u.data() == second.displacement().data());
        Kokkos::deep_copy(u, first.displacement());
        Kokkos::deep_copy(v, first.velocity());
      });
      first.advance(10);
      second.advance(10);
      CHECK(difference(second.displacement(), first.displacement()) < 1e-9);
      if (integrator == TimeScheme::cdm && mass != Mass::dual_row_sum)
        CHECK(second.energy_error() < 1e-9);
    }
  }
}

TEST_CASE("an edit keeps supports and joints whole and is taken back if it fails") {
  Model model = swinging_disc();
  model.materials[0].model = MaterialModel::neo_hookean;
  Solver solver(model);
  const Domain domain(model);
  const Field before = copy_of(solver.displacement());
  const auto fill = [&](double size) {
    return [size](const Field& u, const Field&) {
      const HostArray<double> values = to_host(u);
      for (std::size_t i = 0; i < values.size(); ++i) values(i) = size * (2 + std::sin(i * i));
      write_back(values, u);
    };
  };
  check_contains(error_of<InputError>([&] { solver.edit_state(fill(NAN)); }), "not finite");
  check_contains(error_of<InputError>([&] { solver.edit_state(fill(1.0)); }), "inside out");
  check_contains(error_of<InputError>([&] {
                   solver.edit_state(
                       [&](const Field& u, const Field& v) { fill(1.0)(u, v), solver.advance(1); });
                 }),
                 "in use");
  CHECK(difference(solver.displacement(), before) == 0.0);

  solver.edit_state(fill(1e-4));
  const HostArray<double> u = to_host(copy_of(solver.displacement()));
  for (const Joint& joint : domain.joints())
    CHECK(u(joint.copies.front()) == u(joint.copies.back()));
  CHECK(std::count(u.data(), u.data() + u.size(), 0.0) == 2 * (6 + 2));  // a side and two copies
  solver.advance(50);
  CHECK(solver.energy_error() < 1e-2);
}

TEST_CASE("the forces of a host act as the same load does and their work is counted") {
  for (const TimeScheme integrator : {TimeScheme::cdm, TimeScheme::rk4}) {
    Model model = swinging_disc();
    model.damping.mass = 0.3;
    Solver hosted(model, {{}, {}, 1, integrator});
    model.loads = {
        {LoadKind::body, {0.5, -0.2}, {}, {}, [](double t) { return std::cos(3 * t); }, ""}};
    Solver loaded(model, {{}, {}, 1, integrator});
    Operators operators(model);
    hosted.set_forces([&](double time, const ConstField&, const ConstField&, const Field& force) {
      operators.add_loads({}, 1.0, time, force);
    });
    const double work_of_the_change = hosted.sample().energy->work;
    hosted.advance(40);
    loaded.advance(40);
    CHECK(difference(hosted.displacement(), loaded.displacement()) < 1e-12);
    CHECK(hosted.sample().energy->work - work_of_the_change ==
          near(loaded.sample().energy->work, 1e-10));
    if (integrator == TimeScheme::cdm) CHECK(hosted.energy_error() < 1e-12);
    hosted.set_forces({});
    const double work = hosted.sample().energy->work;
    hosted.advance(5);
    CHECK(hosted.sample().energy->work == work);
  }
  Solver fourth(swinging_disc(), {{}, {}, 1, TimeScheme::cdm4});
  check_contains(
      error_of<InputError>([&] { fourth.set_forces([](double, auto&, auto&, auto&) {}); }), "cdm4");
}

TEST_CASE("the operators in a loop of the host give the run of the solver") {
  Model model = swinging_disc();
  model.ground_motions = {{{1.0, 0.0, 0.0}, [](double t) { return std::sin(4 * t); }}};
  Solver solver(model);
  Operators operators(model);
  CHECK(operators.properties().critical_step == solver.properties().critical_step);
  const ExecutionSpace space;
  const Index size = operators.properties().field_size;
  const Executor executor;
  const FieldAlgebra algebra(executor, size, 1);
  const Field u = algebra.allocate("test::u");
  const Field momentum = algebra.allocate("test::momentum");
  const Field v = algebra.allocate("test::v");
  operators.initial_state(space, u, momentum);
  for (int i = 0; i < 20; ++i) {
    const double kick = i == 0 ? solver.step() / 2 : solver.step();
    operators.add_loads(space, kick, i * solver.step(), momentum);
    operators.add_internal_force(space, -kick, u, momentum);
    const Field before = copy_of(momentum);
    operators.apply_inverse_mass(space, momentum, v);
    CHECK(difference(momentum, before) == 0.0);
    algebra.combine(solver.step(), v, 1.0, u);
  }
  solver.advance(20);
  CHECK(difference(u, solver.displacement()) < 1e-12);
  CHECK(operators.probes(space, u)[0][1] == near(solver.sample().probes[0].displacement[1], 1e-12));

  const Field twice("test::twice", 2 * size);
  const auto part = [&](Index from, Index count) { return Field(twice.data() + from, count); };
  check_contains(error_of<InputError>([&] { operators.apply_inverse_mass(space, u, u); }),
                 "overlap");
  check_contains(error_of<InputError>([&] {
                   operators.add_internal_force(space, 1.0, part(0, size), part(size - 1, size));
                 }),
                 "overlap");
  check_contains(
      error_of<InputError>([&] { operators.add_internal_force(space, 1.0, u, part(0, size - 1)); }),
      "the force has");
  operators.add_internal_force(space, 1.0, part(0, size), part(size, size));
  const Operators heir = std::move(operators);
  // NOLINTNEXTLINE(bugprone-use-after-move): that is what is tested
  check_contains(error_of<InputError>([&] { return operators.properties(); }), "moved from");
}

TEST_CASE("the dual mass alone is that of the same model and is its exported factors") {
  Model model = make_model(quarter_ring(2), elastic_material(), 3, 5);
  model.supports = {{{0, false}}, {{1, true}, {false, true, false}}};
  System system(model);
  const Space& space = system.domain().spaces().front();
  DualMass mass(space.knots(), model.supports, system.row_sum_masses(), 2);
  const Field force = random_field(system, 1);
  const Field found = system.algebra().allocate("test::found");
  const Field expected = system.algebra().allocate("test::expected");
  mass.apply({}, force, found);
  system.inverse_mass().apply(force, expected);
  CHECK(difference(found, expected) < 1e-13);

  const HostArray<const double> d = to_host(mass.diagonal());
  const HostArray<double> f = to_host(force);
  const HostArray<double> product = zeros_on_host("test::product", space.points(), 2);
  for (int c = 0; c < 2; ++c) {
    const std::array bands{mass.matrix(0, c), mass.matrix(1, c)};
    for_each_index(whole({space.points(), space.points(), 1}), [&](const Index3& pair) {
      double entry = d(pair[0]) * d(pair[1]);
      for (int a = 0; a < 2; ++a) {
        const Index row = unflatten(pair[0], space.size())[a];
        const Index offset = unflatten(pair[1], space.size())[a] - row;
        entry *= std::abs(offset) > 3 ? 0.0 : bands[a].entries[7 * row + 3 + offset];
      }
      product(space.entry(c, pair[0])) += entry * f(space.entry(c, pair[1]));
    });
  }
  CHECK(difference(to_device(product), expected) < 1e-13);

  const auto failure = [&](const ConstField& sums, int components, int reproduction) {
    return error_of<InputError>(
        [&] { return DualMass(space.knots(), {}, sums, components, reproduction); });
  };
  check_contains(failure(force, 1, 3), "must have 64");
  check_contains(failure(Field(force.data(), 64), 1, 3), "must be positive");
  check_contains(failure(system.row_sum_masses(), 4, 3), "components");
  check_contains(failure(system.row_sum_masses(), 1, 4), "reproduction");
  check_contains(error_of<InputError>([&] { mass.apply({}, found, found); }), "overlap");
}

TEST_CASE("whichever callback fails at whichever call the solver can go on as if it had not") {
  for (const TimeScheme integrator : {TimeScheme::cdm, TimeScheme::rk4}) {
    Index calls_left = -1;
    const auto may_fail = [&](double time) {
      if (calls_left-- == 0) throw std::logic_error("once");
      return std::sin(5 * time);
    };
    Model model = make_model(Patch::box({1.0}), wave_material(), 2, 6);
    model.damping.mass = 2.0;
    model.loads = {{LoadKind::body, {1.0}, {}, {}, {}, ""},
                   {LoadKind::body, {2.0}, {}, {}, may_fail, ""}};
    const auto run = [&](Index failing_call) {
      Solver solver(model, {{}, {}, 1, integrator});
      calls_left = failing_call;
      const auto insist = [](const auto& action) {
        if (!error_of<std::logic_error>(action).empty()) action();
      };
      insist([&] { solver.advance(2 - solver.steps_taken()); });
      insist([&] {
        solver.set_forces(
            [&](double time, const ConstField&, const ConstField&, const Field& force) {
              Kokkos::deep_copy(force, 0.1 * may_fail(time));
            });
      });
      insist([&] {
        solver.edit_state([](const Field& u, const Field& v) { Kokkos::deep_copy(u, v); });
      });
      insist([&] { solver.advance(4 - solver.steps_taken()); });
      const Index calls = failing_call - std::exchange(calls_left, -1);
      return std::tuple{copy_of(solver.displacement()), solver.sample().energy->work, calls};
    };
    const auto [expected, work, calls] = run(-1);
    for (Index call = 0; call < calls; ++call) {
      const auto found = run(call);
      CHECK(difference(std::get<0>(found), expected) == 0.0);
      CHECK(std::get<1>(found) == work);
    }
  }
}

TEST_CASE("forces that are set anew at each step act as if they had been set once") {
  const Solver::Forces forces = [](double time, const ConstField&, const ConstField&,
                                   const Field& force) {
    Kokkos::deep_copy(force, 0.01 * std::sin(5 * time + 1));
  };
  Solver once(swinging_disc());
  Solver often(swinging_disc());
  once.set_forces(forces);
  once.advance(10);
  for (int step = 0; step < 10; ++step) {
    often.set_forces(forces);
    often.advance(1);
  }
  CHECK(difference(often.displacement(), once.displacement()) == 0.0);
}

}  // namespace dualdyn::test
