#include "stepping/integrator.hpp"

#include <cmath>
#include <utility>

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

  void add(double scale, const Field& in, const Field& out, double* energy) override {
    algebra_.set_zero(force_);
    stiffness_.add(1.0, in, force_, nullptr);
    algebra_.copy(in, shifted_);
    inverse_mass_.drift(factor_, force_, shifted_, nullptr);
    stiffness_.add(scale, shifted_, out, nullptr);
    if (energy != nullptr) *energy = algebra_.dot(force_, shifted_);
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
    system.stiffness().add(-start.step * start.step / 6, velocity, start.momentum, nullptr);
  }
  start.loads.raise_to_fourth_order(system, start.step, start.momentum);
  auto stiffness = std::make_unique<ModifiedStiffness>(system, start.step);
  return std::make_unique<CentralDifferences>(std::move(start), std::move(stiffness));
}

}  // namespace

std::unique_ptr<Integrator> make_integrator(TimeScheme scheme, Start start) {
  if (scheme == TimeScheme::cdm4) return make_fourth_order_differences(std::move(start));
  if (scheme == TimeScheme::rk4) return make_runge_kutta(std::move(start));
  return std::make_unique<CentralDifferences>(std::move(start));
}

double critical_step(TimeScheme scheme, double omega, double damping) {
  if (scheme == TimeScheme::rk4) return runge_kutta_limit(omega, damping);
  return (scheme == TimeScheme::cdm4 ? std::sqrt(12.0) : 2.0) / omega;
}

}  // namespace dualdyn
