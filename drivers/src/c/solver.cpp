#include <dualdyn/solver.hpp>

#include "api/embedding.hpp"
#include "c/handles.hpp"
#include "material.hpp"

using namespace dualdyn;
using namespace dualdyn::c;

struct dualdyn_solver {  // NOLINT(readability-identifier-naming): dualdyn.h names it
  explicit dualdyn_solver(const dualdyn_model& source)
      : solver(source.build([&](const Model& model) {
          return Solver(model, source.stepping, {std::nullopt, source.communicator});
        })),
        properties(source, solver.properties(), [this] { return solver.blocks(); }),
        end(source.stepping.end),
        steps(source.steps),
        stressed_probes(has_probe_stresses(source.model) || source.stepping.probe_stresses
                            ? source.model.probes.size()
                            : 0),
        shell_probes(is_shell(source.model) ? stressed_probes : 0) {}

  Solver solver;
  dualdyn_properties properties;
  std::optional<double> end;
  std::optional<Index> steps;
  std::size_t stressed_probes;
  std::size_t shell_probes;
  Sample sample;
};

namespace {

dualdyn_sample view_of(const Sample& sample) {
  static_assert(sizeof(Motion) == 9 * sizeof(double) && sizeof(Point) == 3 * sizeof(double));
  static_assert(sizeof(ProbeStress) == 9 * sizeof(double) &&
                sizeof(ShellStress) == 18 * sizeof(double));
  const Energy energy = sample.energy.value_or(Energy{});
  return {
      sample.step,
      sample.time,
      static_cast<int64_t>(sample.probes.size()),
      reinterpret_cast<const double*>(sample.probes.data()),
      static_cast<int64_t>(sample.reactions.size()),
      reinterpret_cast<const double*>(sample.reactions.data()),
      sample.energy ? 1 : 0,
      energy.kinetic,
      energy.strain,
      energy.work,
      energy.dissipated,
      energy.drift,
      energy.plastic,
      energy.friction,
      energy.contact,
      sample.penetration,
      sample.stresses.empty() ? nullptr : sample.stresses.front().stress.data(),
      sample.shell_stresses.empty() ? nullptr : sample.shell_stresses.front().membrane_force.data(),
      {}};
}

Solver::Observer observer_of(dualdyn_observer observer, void* context) {
  if (observer == nullptr) return {};
  return [=](const Sample& sample) {
    const dualdyn_sample view = view_of(sample);
    check_callback("the observer", observer(&view, context));
  };
}

template <class Action>
int use_solver(dualdyn_solver* solver, dualdyn_error* error, const Action& action) {
  return guarded(error, [&] { action(given(solver, "the solver")->solver); });
}

void check_state(const Solver& solver, int64_t size, const double* displacement,
                 const double* velocity) {
  require_kokkos();
  check_size("the state", size, solver.properties().field_size);
  if (displacement == nullptr || velocity == nullptr) return;
  check_fields(size, {{"the displacement", ConstField(displacement, size)},
                      {"the velocity", ConstField(velocity, size)}});
}

}  // namespace

int dualdyn_solver_create(const dualdyn_model* model, dualdyn_solver** solver,
                          dualdyn_error* error) {
  return create(solver, error, [&] { return new dualdyn_solver(*given(model, "the model")); });
}

void dualdyn_solver_destroy(dualdyn_solver* solver) {
  delete solver;
}

const dualdyn_properties* dualdyn_solver_properties(const dualdyn_solver* solver) {
  return solver != nullptr ? &solver->properties : nullptr;
}

int dualdyn_solver_get(const dualdyn_solver* solver, const char* key, double* value,
                       dualdyn_error* error) {
  return guarded(error, [&] {
    const Solver& own = given(solver, "the solver")->solver;
    const std::array<std::pair<const char*, double>, 6> numbers{
        {{"time", own.time()},
         {"step", own.step()},
         {"steps", static_cast<double>(own.steps_taken())},
         {"energy_error", own.energy_error()},
         {"stressed_probes", static_cast<double>(solver->stressed_probes)},
         {"shell_probes", static_cast<double>(solver->shell_probes)}}};
    *given(value, "the place for the value") = look_up("the key", key, numbers);
  });
}

int dualdyn_solver_advance(dualdyn_solver* solver, int64_t steps, dualdyn_observer observer,
                           void* context, dualdyn_error* error) {
  return use_solver(solver, error,
                    [&](Solver& own) { own.advance(steps, observer_of(observer, context)); });
}

int dualdyn_solver_advance_to(dualdyn_solver* solver, double time, dualdyn_observer observer,
                              void* context, dualdyn_error* error) {
  return use_solver(solver, error,
                    [&](Solver& own) { own.advance_to(time, observer_of(observer, context)); });
}

int dualdyn_solver_finish(dualdyn_solver* solver, dualdyn_observer observer, void* context,
                          dualdyn_error* error) {
  return use_solver(solver, error, [&](Solver& own) {
    if (solver->end) return own.advance_to(*solver->end, observer_of(observer, context));
    if (!solver->steps) throw InputError("time", "the model has neither `end` nor `steps`");
    own.advance(std::max<Index>(0, *solver->steps - own.steps_taken()),
                observer_of(observer, context));
  });
}

int dualdyn_solver_sample(dualdyn_solver* solver, dualdyn_sample* sample, dualdyn_error* error) {
  return use_solver(solver, error, [&](Solver& own) {
    solver->sample = own.sample();
    *given(sample, "the place for the sample") = view_of(solver->sample);
  });
}

int dualdyn_solver_get_state(dualdyn_solver* solver, int64_t size, double* displacement,
                             double* velocity, dualdyn_error* error) {
  return use_solver(solver, error, [&](Solver& own) {
    const ConstField found = velocity != nullptr ? own.velocity() : ConstField();
    check_state(own, size, displacement, velocity);
    if (velocity != nullptr) copy_out(found, velocity);
    if (displacement != nullptr) copy_out(own.displacement(), displacement);
  });
}

int dualdyn_solver_set_state(dualdyn_solver* solver, int64_t size, const double* displacement,
                             const double* velocity, dualdyn_error* error) {
  return use_solver(solver, error, [&](Solver& own) {
    // Checked inside, so that all ranks hear of a wrong size on one.
    own.edit_state([&](const Field& u, const Field& v) {
      check_state(own, size, displacement, velocity);
      if (displacement != nullptr) copy_in(displacement, u);
      if (velocity != nullptr) copy_in(velocity, v);
    });
  });
}

int dualdyn_solver_set_forces(dualdyn_solver* solver, dualdyn_forces forces, void* context,
                              dualdyn_error* error) {
  return use_solver(solver, error, [&](Solver& own) {
    if (forces == nullptr) return own.set_forces({});
    own.set_forces([=](double time, const ConstField& u, const ConstField& v, const Field& force) {
      const HostArray<double> on_host = to_host(force);
      check_callback("the function of the forces",
                     forces(time, static_cast<int64_t>(force.size()), to_host(u).data(),
                            to_host(v).data(), on_host.data(), context));
      write_back(on_host, force);
    });
  });
}
