#pragma once

#include "cases/trial.hpp"

namespace dualdyn::test {

/// Two patches, to which each of the `loadings` adds something.
inline const std::string two_cubes = R"([geometry]
box = [[0, 1, 2], 1, 1]
degree = 2
subdivisions = 3
[material]
density = 1
young = 1
poisson = 0.3
[[boundary]]
name = "wall"
side = "u0"
fix = "all"
[time]
step = 0.02
steps = 24
[output]
checkpoint_every = 10
[[probe]]
name = "p"
point = [1.5, 0.7, 1]
)";

/// Loads, starts and motions that keep a state, or that ranks and teams must share.
inline const std::vector<Settings> loadings{
    {"load={side='w1', pressure='abs(x - 1.1) < 0.3 && y > 0.45', time='gauss(t - 0.23, 1e-3)'}"},
    {"load=[{force=[0, 0, 1], point=['0.8 + t', 0.5, 1]}, {side='w1', pressure='abs(x - 1 - t) < "
     "0.1'}]"},
    {"load={side='w1', pressure='x > 0.9 ? gauss(t - 0.211 - x/200, 1e-3) : 0'}"},
    {"material.model=neo-hookean", "load={side='w1', pressure='0.1*(x > 1.2)', follow=true}"},
    {"material.model=plastic", "material.yield_stress='1e-3*(1 + y)'", "material.hardening=0.01",
     "material.bulk_viscosity=true", "geometry.degree=3", "time.step=0.005",
     "output={checkpoint_every=10, fields_every=0.05}", "initial.velocity=[0, '0.1*x', '0.1*x']"},
    {"material={model='plastic', density=1, young=1, poisson=0.3, yield_stress=1e-3, "
     "johnson_cook={b=1e-3, n=0.3, c=0.02, m=1.1, reference_rate=1e-4, reference_temperature=0, "
     "melting_temperature=1e-3, specific_heat=1}}",
     "damping.stiffness=1e-3",
     "contact=[{sphere={center=[1.1, 0.6, 1.8], radius=0.8}, friction=0.3, displacement=['0.1*t', "
     "0, "
     "'-0.1*t']}, {plane={point=[0, 0, 0], normal=[0, 0, 1]}, side='w0'}]"},
    {"geometry.box=[[0, 1, 2], 1]", "geometry.degree=3", "time.step=0.005",
     "probe.point=[1.5, 0.7, 0]", "material.model=plastic", "material.yield_stress=1e-4",
     "material.thickness=0.1",
     "boundary=[{name='wall', side='u0', clamp=true}, {side='v0', symmetry=true}]",
     "load={pressure='0.01*x', follow=true}", "output={checkpoint_every=10, fields_every=0.05}",
     "contact={sphere={center=[1.1, 0.6, -0.85], radius=0.8}, friction=0.3}",
     "contact.displacement=['0.1*t', 0, '0.1*t']"},
    {"initial.static=true", "load={gravity=[0, 0, -0.01], time='1 + t'}"},
    {"boundary={name='wall', side='u0', displacement=[0, 0, 0.01], time=[[0, 1], [0.1, 1.02], "
     "[0.2, 1.06], "
     "[0.3, 1.12], [0.4, 1.2], [0.5, 1.3], [0.6, 1.42], [0.7, 1.56]]}"},
    {"load={moment={xz=1, yy=0.5}, point=[1, 0.5, 0.5], time='t^2'}", "geometry.periodic='y'",
     "boundary=[{name='wall', side='u0', fix='all'}, {side=['w0', 'u1'], absorbing_layer=0.45}]",
     "material.attenuation={q_p=30, q_s=20, band=[0.1, 10], reference_frequency=1}"},
    {"geometry={box=[[0, 1, 2], 1, 1], top='1 + 0.1*x*y', degree=5, subdivisions=7}",
     "scheme.preset=high-order", "time.step=0.004",
     R"(boundary=[{name='wall', side='u0', displacement=[0, 0, 't^3']},
                  {side=['u1', 'v1', 'w0'], absorbing_layer=0.4}, {side='v0', absorbing=true}])",
     "load={moment={xz=1}, point=[1.4, 0.7, 0.9], time='t^2'}",
     "output={checkpoint_every=10, fields_every=0.05, fields_on={side='u1'}}",
     "material.attenuation={q_p=30, q_s=20, band=[0.1, 10], reference_frequency=1}"}};

inline void check_same_answers(const Json& found, const Json& expected, double tolerance) {
  // Johnson and Cook's law rounds to floats.
  if (expected["probes"]["p"].contains("temperature")) tolerance = 1e-7;
  CHECK(final_displacement(found, "p", 2) == near(final_displacement(expected, "p", 2), tolerance));
  REQUIRE(expected["reactions"].contains("wall"));
  for (const auto& [name, reaction] : expected["reactions"].items()) {
    CHECK(found["reactions"].at(name)["peak"][2].get<double>() ==
          near(reaction["peak"][2], 1e3 * tolerance));
  }
  for (const char* key : {"plastic_work", "friction_work", "largest_penetration"}) {
    if (expected.contains(key))
      CHECK(found.at(key).get<double>() == near(expected[key], 1e3 * tolerance));
  }
  if (!expected.contains("plastic_work")) return;
  CHECK(found["probes"]["p"]["von_mises"]["final"][0].get<double>() ==
        near(expected["probes"]["p"]["von_mises"]["final"][0], 1e3 * tolerance));
}

}  // namespace dualdyn::test
