#pragma once

#include "stepping/step_batch.hpp"
#include "support/fields.hpp"

namespace dualdyn::test {

/// Takes 1000 steps from a random displacement with a step that a Solver might refuse. Calls
/// check(sample) for each, and returns the root mean square of the displacement.
template <class Check>
double step_freely(const Model& model, TimeScheme scheme, double share_of_limit,
                   const Check& check) {
  System system(model, scheme);
  const FieldAlgebra& algebra = system.algebra();
  const double step = share_of_limit * system.properties().critical_step;
  const Field start = random_field(system, 1);
  algebra.multiply(to_device(free_ones(system.domain())), start, start);
  const auto integrator =
      make_integrator(scheme, {system, Loads(model, system), PrescribedMotions(model, system),
                               SparseFunctionals(system.executor(), {}), step, start,
                               algebra.allocate("test::momentum")});
  StepBatch records(system.executor(), *integrator);
  Sample sample;
  for (Level level{0, 0.0, 0.0, step, step, true}; level.step < 1000; ++level.step) {
    integrator->prepare(level, false, records.plan(0, level));
    records.run(1, [&](const Level&, const StepData& record) { integrator->step(level, record); });
    records.drain([&](const Level& own, const StepData& record) {
      integrator->read(own, record, false, sample);
    });
    check(sample);
  }
  return std::sqrt(algebra.dot(start, start) / static_cast<double>(algebra.size()));
}

inline double amplification(const Model& model, TimeScheme scheme, double share_of_limit) {
  return step_freely(model, scheme, share_of_limit, [](const Sample&) {});
}

}  // namespace dualdyn::test
