// Absorbing layers.
#include <fmt/core.h>

#include "damping_factors.hpp"
#include "forces/layer_damping.hpp"
#include "support/agreement.hpp"
#include "support/stepping.hpp"
#include "waves/seismic.hpp"

namespace dualdyn::test {
namespace {

/// Soft ground on rock, struck at its surface. The layers begin at x = -0.3 and 2, and y = -1.
const std::string struck_ground = R"case([constants]
beyond = 0.8
[geometry]
box = [["-0.3 - beyond", "2 + beyond"], ["-1 - beyond", -0.4, 0]]
degree = 7
element_size = 0.05
[scheme]
preset = "high-order"
[[material]]
where = "y > -0.4"
density = 1
vp = 2.2
vs = 1
[[material]]
density = 1.2
vp = 3
vs = 1.7
[[boundary]]
side = ["u0", "u1", "v0"]
absorbing_layer = 0.8
[[load]]
force = [0.3, -1]
point = [0, 0]
time = "ricker(t - 0.6, 2)"
[[probe]]
name = "surface"
point = [1.9, 0]
[[probe]]
name = "corner"
point = [1.9, -0.9]
[time]
end = 5
step = 0.003
)case";

Model with_layers(Model model, double thickness) {
  for (const Side& side : find_topology(model.patches, {}).outer_sides) {
    if (!(side.direction == 1 && side.upper)) model.absorbing_layers.push_back({side, thickness});
  }
  return model;
}

/// -C v, by one plain product with a band matrix after the other.
Field plain_layer_force(const Space& space, const Field& velocity) {
  const LayerFactors factors(space);
  const Index3 size = space.size();
  const HostArray<double> given = to_host(velocity);
  const HostArray<double> force = zeros_on_host("test::force", space.points(), space.components());
  for_each_index(whole({space.components(), space.dimension(), 1}), [&](const Index3& term) {
    const Index c = term[0];
    if (factors.across[term[1]].empty()) return;
    std::vector<double> in(&given(c * space.points()), &given(c * space.points()) + space.points());
    for (int d = 0; d < space.dimension(); ++d) {
      const BandMatrix& matrix = d == term[1] ? factors.across[d][c] : factors.along[d];
      std::vector<double> out(in.size());
      for_each_index(whole(size), [&](const Index3& row) {
        Index3 column = row;
        for (column[d] = matrix.begin(row[d]); column[d] < matrix.end(row[d]); ++column[d])
          out[flatten(row, size)] += matrix(row[d], column[d]) * in[flatten(column, size)];
      });
      in = out;
    }
    for (Index i = 0; i < space.points(); ++i) force(c * space.points() + i) -= in[i];
  });
  return to_device(force);
}

}  // namespace

TEST_CASE("layers take surface waves and slanted waves as a far larger body does" * slow) {
  const std::vector<std::string> columns{"surface.ux", "surface.uy", "corner.ux", "corner.uy"};
  for (const Settings& ground :
       {Settings(), Settings{"geometry.top=0.15*exp(-(x - 1)^2/0.05)",
                             "probe[0]={name='surface', point=[1.9], surface=true}"}}) {
    const Trial large;
    const Trial small;
    large.result("run", struck_ground, with(ground, {"constants.beyond=7.8"}));
    const Json run = small.result("run", struck_ground, ground);
    CHECK(run["force_path"] == (ground.empty() ? "kronecker" : "tile"));
    CHECK(warnings_in(run).empty());
    for (const std::string& column : columns)
      CHECK_MESSAGE(
          trace_error(small.column("probes.csv", column), large.column("probes.csv", column))
                  .largest < 0.005,
          column);
    // That of the body as it was given.
    CHECK(
        run["mass"].get<double>() ==
        near(3.9 * (0.4 + 1.2 * 1.4) + (ground.empty() ? 0.0 : 0.15 * std::sqrt(0.05 * pi)), 1e-6));
  }
}

TEST_CASE("the energy of a body with layers never grows over 100000 steps" * slow) {
  // Soft ground under a free surface has the backward waves on which matched layers blow up.
  for (const Settings& scheme :
       {Settings(), Settings{"scheme.preset=default", "geometry.degree=3"},
        Settings{
            "material[0].attenuation={q_p=30, q_s=15, band=[0.2, 20], reference_frequency=2}"}}) {
    const Trial trial;
    const Json run =
        trial.result("run", struck_ground,
                     with(scheme, {"geometry.element_size=0.2", "material[0].vs=0.4",
                                   "time={steps=100000}", "load.time=t < 0.1 ? sin(20*pi*t) : 0",
                                   "output={energy_steps=100, probe_steps=10000}"}));
    CHECK(run["energy_error"].get<double>() < 1e-9);
    const std::vector<double> held = held_energies(trial);
    double growth = 0.0;
    for (std::size_t i = 2; i < held.size(); ++i) growth = std::max(growth, held[i] - held[i - 1]);
    CHECK(growth < 1e-9 * held[1]);
    // The pulse also rings the mesh's highest modes, which hardly travel to the layers.
    CHECK(held.back() < 0.1 * held[1]);
  }
}

TEST_CASE("layers are stable up to the critical step, from any displacement") {
  Random random(17);
  for (int variant = 0; variant < 6; ++variant) {
    const bool curved = variant % 2 == 1;
    const Patch patch =
        curved ? random_patch(random, {KnotVector::uniform(2, 1), KnotVector::uniform(2, 1)}, false)
               : Patch::box({1.0, 1.3});
    Model model =
        with_layers(make_model(patch, elastic_material(), variant < 2 ? 3 : 3 + variant, 22),
                    uniform(random, 0.25, 0.4));
    if (variant >= 2) model.scheme = high_order_scheme();
    if (variant >= 4) model.absorbing_sides = {{1, true}};
    INFO(variant);
    double first = 0.0;
    double last = 0.0;
    step_freely(model, variant < 2 ? TimeScheme::cdm : TimeScheme::cdm4_mass, 0.995,
                [&](const Sample& sample) {
                  last = std::abs(sample.energy->kinetic) + sample.energy->strain;
                  if (first == 0.0) first = last;
                });
    CHECK(last < first);
  }
}

TEST_CASE("all kernels agree in layers") {
  Random random(5);
  for (const int dimension : {2, 3}) {
    const Patch bent =
        random_patch(random, std::vector(dimension, KnotVector::uniform(2, 1)), false);
    for (const Patch& patch : {Patch::box(std::vector(dimension, 1.0)), bent}) {
      check_kernels_agree(with_layers(make_model(patch, elastic_material(), 3, 7), 0.35), true);
      check_high_order_agrees(with_layers(make_model(patch, elastic_material(), 5, 7), 0.35));
    }
  }
}

TEST_CASE("the damping of any layers is the sum of its Kronecker products, in every schedule") {
  Random random(23);
  for (int variant = 0; variant < 16; ++variant) {
    const int dimension = variant < 10 ? 2 : 3;
    // One direction is long enough for several tiles, and another may be thinner than a register.
    std::vector<KnotVector> knots;
    for (int d = 0; d < dimension; ++d) {
      const Index elements = d == variant % dimension ? 130 + random() % 90
                                                      : 4 + random() % (dimension == 2 ? 150 : 14);
      knots.push_back(KnotVector::uniform(2 + static_cast<int>(random() % 7), elements));
    }
    Model model = make_model(Patch::box(std::vector(dimension, 1.0)).refined(knots),
                             variant % 4 == 3 ? wave_material() : elastic_material(), 0, 1);
    model.scheme.mass = Mass::row_sum;
    for (int side = 0; side < 2 * dimension; ++side) {
      if (side == variant % 4 || random() % 4 > 0)
        model.absorbing_layers.push_back({{side / 2, side % 2 == 1}, uniform(random, 0.26, 0.45)});
    }
    INFO(variant);
    const System plain(model);
    const Field velocity = random_field(plain, 1);
    const Field earlier = random_field(plain, 2);
    const Field expected = plain_layer_force(plain.domain().spaces().front(), velocity);
    const double loss =
        -plain.algebra().dot(expected, velocity) - plain.algebra().dot(expected, earlier);
    for (const Execution& schedule : all_schedules()) {
      const Executor executor(schedule);
      const Field found = plain.algebra().allocate("test::force");
      ForceState state{0.0, 1.0, velocity, velocity};
      state.earlier_velocity = &earlier;
      LayerDamping damping(executor, plain.domain());
      CHECK(executor.total([&](double* slot) {
        damping.add(state, nullptr, 1.0, found, {{}, {nullptr, slot}, nullptr, velocity});
      }) == near(loss, 1e-11));
      CHECK(difference(found, expected) < 1e-13);
    }
  }
}

TEST_CASE("a plane wave from a moving side leaves through a layer of any scheme") {
  const std::string pulse = "exp(-((t - 0.3)/0.08)^2)*(t - 0.3)/0.08";
  for (const Settings& scheme : {Settings{"geometry.subdivisions=40"},
                                 Settings{"geometry.box=[[0, 0.5, 1]]", "scheme.kernel=team"},
                                 Settings{"scheme.preset=default", "geometry.degree=3",
                                          "geometry.subdivisions=100", "time.step=5e-4"}}) {
    const Trial trial;
    trial.result(
        "run", bar_of_rock,
        with(scheme,
             {"time.end=3",
              fmt::format(
                  "boundary=[{{side='u0', displacement='{}'}}, {{side='u1', absorbing_layer=0.5}}]",
                  pulse)}));
    const auto exact = [](double time) {
      const double s = (time - 0.73) / 0.08;
      return s * std::exp(-s * s);
    };
    CHECK(trace_error(trial, "p.u", exact).largest < 0.003);
  }
}

TEST_CASE("layers that cannot work are refused by name, and doubtful ones bring a warning") {
  const Trial trial;
  const auto refuses = [&](const Settings& settings, const char* reason) {
    check_contains(trial.refusal("check", struck_ground, settings), reason);
  };
  refuses({"boundary.absorbing_layer=1.5"}, "the patch is only 1.4 thick");
  refuses({"boundary.absorbing_layer=0.01"}, "thinner than one element");
  refuses({"boundary.absorbing_layer=0"}, "must be positive");
  refuses({"boundary={side=['u0', 'u1'], absorbing_layer=2}"}, "overlaps");
  refuses({"boundary={side='u0', patch=0, absorbing_layer=0.8}"}, "ends at a joint");
  refuses({"boundary={side='v1', patch=0, absorbing_layer=0.8}"}, "no outer side");
  refuses({"boundary=[{side='u0', absorbing_layer=0.8}, {side='u0', absorbing_layer=0.5}]"},
          "two layers");
  refuses({"geometry.degree=1"}, "degree = 2 or more");
  refuses({"time.integrator=rk4"}, "absorbing layers");
  refuses({"initial.static=true"}, "absorbing layers");
  refuses({"material[1].model=neo-hookean"}, "linear material");
  trial.write("ring.txt", sector_file({0, 90}, 3.0));
  const Settings ring{"geometry={file='ring.txt', degree=5, subdivisions=24}",
                      "probe.point=[1.2, 0.3]"};
  check_contains(trial.refusal("check", square_of_rock,
                               with(ring, {"boundary={side='v0', absorbing_layer=1}"})),
                 "weights vary");
  CHECK(warnings_in(trial.result("check", square_of_rock,
                                 with(ring, {"boundary={side='u1', absorbing_layer=1}"})))
            .empty());

  const auto warns = [&](const Settings& settings, const char* text) {
    check_contains(warnings_in(trial.result("check", struck_ground, settings)), text);
  };
  warns({"boundary.absorbing_layer=0.25"}, "only 5 elements thick");
  warns({"load.point=[2.4, 0]"}, "load[0] lies in an absorbing layer");
  warns({"probe[1].point=[2.4, 0]"}, "\"corner\" lies in an absorbing layer");
  warns({"load={side='v0', traction=[1, 0]}"}, "load[0] acts on a side behind an absorbing layer");
  warns({"boundary=[{side='v0', absorbing_layer=0.8}, {side='v0', displacement=['t', 0]}]"},
        "the displacement of boundary[1] acts on a side behind");
  warns({"boundary=[{side='v0', absorbing_layer=0.8}, {side='v0', fix='all'}]",
         "ground_motion={acceleration=1, direction='x'}"},
        "the ground motion acts on a side behind");
  warns({"load={gravity=[0, -1]}"}, "weighs on the absorbing layers");
  check_contains(warnings_in(trial.result("modes", struck_ground,
                                          {"geometry.element_size=0.4", "geometry.degree=2"})),
                 "leaves out absorbing layers");
}

}  // namespace dualdyn::test
