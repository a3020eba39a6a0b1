#include "jobs/run_advice.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "analysis/field_sampler.hpp"
#include "system/variable_states.hpp"
#include "validation.hpp"

namespace dualdyn {
namespace {

/// The dashpots of contact take next to nothing from a body that slides calmly. Their loss can be
/// told apart only where nothing else damps, and then the body is most likely to squeal.
bool has_squealed(const Model& model, Stepper& stepper) {
  const auto damps = [](const Material& own) { return own.bulk_viscosity || own.attenuation; };
  if (model.damping.mass > 0.0 || model.damping.stiffness > 0.0 || !model.absorbing_sides.empty() ||
      std::any_of(model.materials.begin(), model.materials.end(), damps))
    return false;
  const Energy energy = stepper.sample().energy.value_or(Energy{});
  const double of_dashpots = energy.dissipated - energy.plastic - energy.friction;
  const double others = energy.kinetic + energy.strain + energy.plastic + of_dashpots;
  return energy.friction > 0.05 * others &&
         of_dashpots > 0.025 * (energy.friction + energy.plastic);
}

void add_contact_warnings(const Model& model, Stepper& stepper, const Run& run,
                          std::vector<std::string>& warnings) {
  if (run.largest_penetration() > 0.25) {
    warnings.push_back(
        fmt::format("the body has entered an obstacle by {:.2g} times the {} of an "
                    "element; raise the contact's stiffness_factor, or check its sides",
                    run.largest_penetration(), is_shell(model) ? "width" : "thickness"));
  }
  if (has_squealed(model, stepper)) {
    warnings.emplace_back(
        "the body chatters on an obstacle as it slides. Without damping, friction "
        "can feed that until it holds far less than Coulomb's law; add damping.stiffness");
  }
}

}  // namespace

std::optional<std::string> rotation_warning(const System& system, const ConstField& displacement) {
  const HostArray<const double> on_host = to_host(displacement);
  double angle = 0.0;
  for (const Space& space : system.domain().spaces()) {
    if (space.material().linear())
      angle = std::max(angle, FieldSampler(space, 1).rotation(on_host.data()));
  }
  angle = system.ranks().largest(angle);
  if (angle <= 0.2) return std::nullopt;
  return fmt::format(
      "a linear material has turned by {:.2g} radians, which distorts it and falsifies the "
      "results; "
      "choose model = \"{}\"",
      angle, system.domain().is_shell() ? "st-venant-kirchhoff" : "neo-hookean");
}

bool is_at_rest(const Model& model) {
  const auto moves = [](const PrescribedMotion& motion) { return !motion.terms.empty(); };
  const auto pushes = [](const Contact& contact) {
    return contact.displacement[0] || contact.displacement[1] || contact.displacement[2];
  };
  return model.loads.empty() && model.ground_motions.empty() &&
         std::none_of(model.contacts.begin(), model.contacts.end(), pushes) &&
         is_zero(model.initial.displacement) && is_zero(model.initial.velocity) &&
         std::none_of(model.prescribed_motions.begin(), model.prescribed_motions.end(), moves);
}

std::vector<std::string> warnings_after(const Model& model, Stepper& stepper, const Run& run) {
  std::vector<std::string> warnings;
  const System& system = stepper.system();
  if ((!system.linear() || !model.contacts.empty()) && stepper.energy_error() > 0.01) {
    warnings.push_back(
        fmt::format("the energy is off by {:.2g} %; shorten time.step, or apply the loads "
                    "less suddenly",
                    100 * stepper.energy_error()));
  }
  if (const auto pressure = high_pressure_warning(system)) warnings.push_back(*pressure);
  if (is_shell(model) || !model.contacts.empty()) {
    if (const auto turned = rotation_warning(system, stepper.displacement()))
      warnings.push_back(*turned);
  }
  if (!model.contacts.empty()) add_contact_warnings(model, stepper, run, warnings);
  if (run.largest_strain_energy() == 0.0 && !is_at_rest(model) &&
      stepper.clock().steps_taken() > 0 && system.algebra().square(stepper.displacement()) == 0.0) {
    warnings.emplace_back(
        "nothing has moved: the loads are zero up to the last step, or act only on supports");
  }
  return warnings;
}

}  // namespace dualdyn
