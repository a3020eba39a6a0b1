#include <dualdyn/operators.hpp>

#include "api/embedding.hpp"
#include "fields/sparse_functionals.hpp"
#include "message.hpp"
#include "statics/settled_start.hpp"
#include "stepping/properties.hpp"
#include "system/model_forces.hpp"
#include "system/projection.hpp"

namespace dualdyn {
namespace {

Model undamped(Model model) {
  model.damping = {};
  model.absorbing_sides.clear();
  model.contacts.clear();
  return without_wave_losses(std::move(model));
}

const Model& without_history(const Model& model) {
  if (!has_history(model)) return model;
  throw InputError("material",
                   "plasticity, bulk viscosity and other laws with history need the steps of a "
                   "Solver; the operators have none");
}

}  // namespace

struct Operators::Inside {
  Inside(const Model& model, const Execution& execution)
      : system(without_wave_losses(without_history(model)), execution),
        properties(find_properties(undamped(model), system)),
        initial(model.initial),
        loads(model, system),
        probes(probe_functionals(system.executor(), system.domain(), model.probes)) {
    if (model.damping.mass != 0.0 || model.damping.stiffness != 0.0 ||
        !model.absorbing_sides.empty())
      properties.warnings.emplace_back("the operators leave out damping and absorbing sides");
    if (!model.absorbing_layers.empty() || has_attenuation(model))
      properties.warnings.emplace_back("the operators leave out absorbing layers and attenuation");
    if (!model.contacts.empty())
      properties.warnings.emplace_back("the operators leave out contact");
    for (const PrescribedMotion& motion : model.prescribed_motions) {
      if (!motion.terms.empty())
        properties.warnings.push_back("the operators hold \"" + motion.name + "\" at zero");
    }
    // There the inverse mass changes the momentum that it is given.
    const Domain& domain = system.domain();
    if (domain.has_joints() || !domain.slides().empty() || system.halo() != nullptr)
      own_momentum = system.algebra().allocate("dualdyn::momentum");
    if (!initial.equilibrium) return;
    equilibrium = system.algebra().allocate("dualdyn::displacement");
    SettledStart(model, system, execution).find_equilibrium(equilibrium);
  }

  template <class Action>
  void use(const ExecutionSpace& space,
           std::initializer_list<std::pair<const char*, ConstField>> fields, const Action& action) {
    guard.pass(system.ranks(), [&] {
      check_fields(properties.field_size, fields);
      system.executor().move_to(space);
      action();
    });
  }

  System system;
  Properties properties;
  InitialFields initial;
  LoadsAtRest loads;
  SparseFunctionals probes;
  Field own_momentum;
  Field equilibrium;
  CallGuard guard;
};

Operators::Operators(const Model& model, const Placement& placement)
    : inside_(nullptr, dispose<Inside>) {
  const Execution execution = execution_of(placement);
  execution.ranks->together([&] { inside_.reset(new Inside(model, execution)); });
}

const Properties& Operators::properties() const {
  return opened(inside_).properties;
}

std::vector<Block> Operators::blocks() const {
  return blocks_of(opened(inside_).system.domain());
}

void Operators::add_internal_force(const ExecutionSpace& space, double scale,
                                   const ConstField& displacement, const Field& force) {
  System& system = opened(inside_).system;
  inside_->use(space, {{"the displacement", displacement}, {"the force", force}}, [&] {
    const auto add = [&](double* inversion) {
      system.stiffness().add(scale, as_input(displacement), force, {nullptr, inversion});
    };
    if (system.linear()) return add(nullptr);
    if (const double inversion = system.executor().largest(add); inversion > 0.0)
      throw NumericalError("the solid turns inside out: " + system.describe_inversion(inversion));
  });
}

void Operators::add_loads(const ExecutionSpace& space, double scale, double time,
                          const Field& force) {
  opened(inside_).use(space, {{"the force", force}},
                      [&] { inside_->loads.add_at(time, scale, force); });
}

void Operators::apply_inverse_mass(const ExecutionSpace& space, const ConstField& momentum,
                                   const Field& velocity) {
  System& system = opened(inside_).system;
  inside_->use(space, {{"the momentum", momentum}, {"the velocity", velocity}}, [&] {
    const Field& own = inside_->own_momentum;
    if (own.size() > 0) system.algebra().copy(momentum, own);
    system.inverse_mass().apply(own.size() > 0 ? own : as_input(momentum), velocity);
  });
}

void Operators::initial_state(const ExecutionSpace& space, const Field& displacement,
                              const Field& momentum) {
  System& system = opened(inside_).system;
  inside_->use(space, {{"the displacement", displacement}, {"the momentum", momentum}}, [&] {
    const Field projected =
        inside_->initial.equilibrium
            ? inside_->equilibrium
            : project(system, inside_->initial.displacement, "initial.displacement");
    const Field moments = momentum_of(system, inside_->initial.velocity, "initial.velocity");
    system.algebra().copy(projected, displacement);
    system.algebra().copy(moments, momentum);
    space.fence();
  });
}

std::vector<Point> Operators::probes(const ExecutionSpace& space, const ConstField& field) {
  std::vector<double> values;
  opened(inside_).use(space, {{"the field", field}}, [&] { values = inside_->probes.read(field); });
  const std::size_t components = inside_->properties.components;
  std::vector<Point> points(values.size() / components);
  for (std::size_t i = 0; i < values.size(); ++i)
    points[i / components][i % components] = values[i];
  return points;
}

}  // namespace dualdyn
