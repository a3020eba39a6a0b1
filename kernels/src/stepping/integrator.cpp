#include "stepping/integrator.hpp"

#include <dualdyn/error.hpp>

#include "stepping/central_differences.hpp"
#include "stepping/modified_equation.hpp"
#include "stepping/modified_mass_differences.hpp"
#include "stepping/runge_kutta.hpp"

namespace dualdyn {

IntegratorType integrator_type(TimeScheme scheme) {
  if (scheme == TimeScheme::cdm4) return modified_equation_type();
  if (scheme == TimeScheme::cdm4_mass) return modified_mass_type();
  if (scheme == TimeScheme::rk4) return runge_kutta_type();
  return central_differences_type();
}

void require_linear_model(const Model& model) {
  if (!model.materials.empty() && is_shell(model))
    throw InputError("time.integrator", "only cdm has shells");
  if (!is_linear(model)) throw InputError("time.integrator", "only cdm has nonlinear solids");
  if (!model.contacts.empty()) throw InputError("time.integrator", "only cdm has contact");
}

void require_plain_linear_model(const Model& model) {
  require_linear_model(model);
  const char* obstacle =
      !model.prescribed_motions.empty()
          ? "prescribed motions and reactions; a `fix` with a `name` asks for its reaction"
      : !model.absorbing_sides.empty()  ? "absorbing sides"
      : model.damping.stiffness != 0.0  ? "stiffness damping"
      : !model.absorbing_layers.empty() ? "absorbing layers"
      : has_attenuation(model)          ? "attenuation"
                                        : nullptr;
  if (obstacle != nullptr)
    throw InputError("time.integrator", std::string("only cdm and cdm4-mass have ") + obstacle);
}

}  // namespace dualdyn
