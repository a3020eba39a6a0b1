#pragma once

#include "stepping/step_batch.hpp"
#include "support/fields.hpp"
#include "system/model_forces.hpp"

namespace dualdyn::test {

/// Takes 1000 steps from a random displacement with a step that a Solver might refuse. Calls
/// check(sample) for each, and returns the root mean square of the displacement.
template <class Check>
double step_freely(const Model& model, TimeScheme scheme, double share_of_limit,
                   const Check& check) {
  System system(model);
  ForceList forces = response_forces(model, system);
  const FieldAlgebra& algebra = system.algebra();
  const double step = share_of_limit * find_properties(system, forces, scheme).critical_step;
  const Field start = random_field(system, 1);
  algebra.multiply(to_device(free_ones(system.domain())), start, start);
  add_loads(model, system, HUGE_VAL, forces);
  const auto integrator = integrator_type(scheme).make(
      {system, forces, PrescribedMotions(model, system), SparseFunctionals(system.executor(), {}),
       step, start, algebra.allocate("test::momentum")});
  StepBatch batch(system.executor(), *integrator);
  Sample sample;
  for (Level level{0, 0.0, 0.0, step, step, true}; level.step < 1000; ++level.step) {
    integrator->prepare(level, false, batch.plan(0, level));
    batch.run(1, [&](const Level&, const StepData& data) { integrator->step(level, data); });
    batch.drain([&](const Level& own, const StepData& data) {
      integrator->read(own, data, false, sample);
    });
    check(sample);
  }
  return std::sqrt(algebra.dot(start, start) / static_cast<double>(algebra.size()));
}

inline double amplification(const Model& model, TimeScheme scheme, double share_of_limit) {
  return step_freely(model, scheme, share_of_limit, [](const Sample&) {});
}

}  // namespace dualdyn::test
