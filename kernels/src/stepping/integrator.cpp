#include "stepping/integrator.hpp"

#include <utility>

#include <dualdyn/error.hpp>

#include "stepping/central_differences.hpp"
#include "stepping/runge_kutta.hpp"

namespace dualdyn {
namespace {

/// K - Δt² K P K / 12
class ModifiedStiffness final : public Operator {
 public:
  ModifiedStiffness(System& system, double step)
      : algebra_(system.algebra()),
        stiffness_(system.stiffness()),
        inverse_mass_(system.inverse_mass()),
        factor_(-step * step / 12),
        force_(algebra_.allocate("dualdyn::cdm4_force")),
        shifted_(algebra_.allocate("dualdyn::cdm4_shifted")) {}

  void add(double scale, const Field& in, const Field& out, const Readings& readings) override {
    algebra_.set_zero(force_);
    stiffness_.add(1.0, in, force_, {});
    algebra_.copy(in, shifted_);
    inverse_mass_.add(factor_, force_, shifted_, nullptr);
    stiffness_.add(scale, shifted_, out, {});
    if (readings.energy != nullptr) algebra_.add_dot(force_, shifted_, readings.energy);
  }

 private:
  const FieldAlgebra& algebra_;
  Operator& stiffness_;
  InverseMass& inverse_mass_;
  double factor_;
  Field force_;
  Field shifted_;
};

/// Adding Δt⁴ P (f̈ - K a) / 12 to central differences is the same as running them on a modified
/// stiffness and modified loads. So they keep a discrete energy too. The first step needs the third
/// derivative as well, which goes into the initial momentum.
std::unique_ptr<Integrator> make_fourth_order_differences(Start start) {
  System& system = start.system;
  {
    const Field velocity = system.algebra().allocate("dualdyn::initial_velocity");
    system.inverse_mass().apply(start.momentum, velocity);
    system.stiffness().add(-start.step * start.step / 6, velocity, start.momentum, {});
  }
  start.loads.raise_to_fourth_order(system, start.step, start.momentum);
  auto stiffness = std::make_unique<ModifiedStiffness>(system, start.step);
  return make_central_differences(std::move(start), std::move(stiffness));
}

}  // namespace

std::unique_ptr<Integrator> make_integrator(TimeScheme scheme, Start start) {
  if (scheme == TimeScheme::cdm4) return make_fourth_order_differences(std::move(start));
  if (scheme == TimeScheme::rk4) return make_runge_kutta(std::move(start));
  return make_central_differences(std::move(start));
}

void check_integrator(TimeScheme scheme, const Model& model) {
  if (scheme == TimeScheme::cdm) return;
  const char* obstacle = !is_linear(model)                   ? "nonlinear solids"
                         : !model.prescribed_motions.empty() ? "prescribed motions and reactions"
                         : !model.absorbing_sides.empty()    ? "absorbing sides"
                         : model.damping.stiffness != 0.0    ? "stiffness damping"
                                                             : nullptr;
  if (obstacle != nullptr)
    throw InputError("time.integrator", std::string("only cdm has ") + obstacle);
  if (scheme == TimeScheme::cdm4 && model.damping.mass != 0.0)
    throw InputError("time.integrator", "cdm4 is for undamped models; use rk4 or cdm");
}

}  // namespace dualdyn
