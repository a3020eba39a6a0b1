#include "stepping/central_differences.hpp"

#include <utility>

namespace dualdyn {

CentralDifferences::CentralDifferences(Start start, std::unique_ptr<Operator> modified_stiffness)
    : algebra_(start.system.algebra()),
      modified_stiffness_(std::move(modified_stiffness)),
      stiffness_(modified_stiffness_ ? *modified_stiffness_ : start.system.stiffness()),
      inverse_mass_(start.system.inverse_mass()),
      loads_(std::move(start.loads)),
      probes_(std::move(start.probes)),
      step_(start.step),
      half_damping_(start.damping * step_ / 2),
      displacement_(std::move(start.displacement)),
      momentum_(std::move(start.momentum)),
      spare_displacement_(algebra_.allocate("dualdyn::spare_displacement")),
      spare_momentum_(algebra_.allocate("dualdyn::spare_momentum")),
      probes_next_(probes_.size()) {
  ledger_.load_factors = ledger_.load_products = std::vector<double>(loads_.size());
  ledger_.probes_before = ledger_.probes_now = probes_next_;
  spare_ledger_ = ledger_;

  // Half a step backwards, after which the first step is like any other.
  algebra_.scale(1 + half_damping_, momentum_);
  stiffness_.add(step_ / 2, displacement_, momentum_, nullptr);
  add_loads(0.0, -step_ / 2, displacement_, momentum_, spare_ledger_);
  algebra_.copy(displacement_, spare_displacement_);
  inverse_mass_.drift(-step_, momentum_, spare_displacement_, nullptr);
  probes_.evaluate(spare_displacement_, ledger_.probes_before);
  probes_.evaluate(displacement_, ledger_.probes_now);
}

void CentralDifferences::step(bool with_energy, Sample& sample) {
  // The dissipation is a sum over all steps.
  const bool audited = with_energy || half_damping_ > 0.0;
  if (audited) algebra_.copy(momentum_, spare_momentum_);
  take_step(displacement_, momentum_, audited ? &spare_momentum_ : nullptr, ledger_, sample);
}

void CentralDifferences::peek(Sample& sample) {
  algebra_.copy(displacement_, spare_displacement_);
  algebra_.copy(momentum_, spare_momentum_);
  spare_ledger_ = ledger_;
  take_step(spare_displacement_, spare_momentum_, &momentum_, spare_ledger_, sample);
}

const Field& CentralDifferences::velocity() {
  algebra_.combine(0.5, momentum_, 0.5, spare_momentum_);
  inverse_mass_.apply(spare_momentum_, spare_displacement_);
  return spare_displacement_;
}

void CentralDifferences::take_step(const Field& displacement, const Field& momentum,
                                   const Field* before, Ledger& ledger, Sample& sample) {
  const double impulse = step_ / (1 + half_damping_);
  if (half_damping_ > 0.0) algebra_.scale((1 - half_damping_) / (1 + half_damping_), momentum);
  add_loads(sample.time, impulse, displacement, momentum, ledger);
  if (before == nullptr) {
    stiffness_.add(-impulse, displacement, momentum, nullptr);
    inverse_mass_.drift(step_, momentum, displacement, nullptr);
    sample.energy.reset();
  } else {
    double strain = 0.0;  // each twice the energy
    double kinetic = 0.0;
    double half_step_kinetic = 0.0;
    const VelocityProducts products{*before, &half_step_kinetic, &kinetic};
    stiffness_.add(-impulse, displacement, momentum, &strain);
    inverse_mass_.drift(step_, momentum, displacement, &products);
    if (ledger.started)
      ledger.dissipated += ledger.pending_dissipation + half_damping_ / 2 * kinetic;
    ledger.pending_dissipation = half_damping_ * (kinetic / 2 + half_step_kinetic);
    sample.energy = Energy{kinetic / 2, strain / 2, ledger.work, ledger.dissipated};
  }
  ledger.started = true;
  read_probes(displacement, ledger, sample);
}

void CentralDifferences::add_loads(double time, double scale, const Field& displacement,
                                   const Field& momentum, Ledger& ledger) {
  for (std::size_t term = 0; term < loads_.size(); ++term) {
    const double factor = loads_.factor(term, time);
    const double product = loads_.add(term, scale * factor, momentum, displacement);
    const double mean_factor = (factor + std::exchange(ledger.load_factors[term], factor)) / 2;
    const double travel = product - std::exchange(ledger.load_products[term], product);
    if (ledger.started) ledger.work += mean_factor * travel;
  }
}

void CentralDifferences::read_probes(const Field& displacement, Ledger& ledger, Sample& sample) {
  probes_.evaluate(displacement, probes_next_);
  for (std::size_t probe = 0; probe < probes_.size(); ++probe) {
    Motion& motion = sample.probes[probe];
    motion.displacement = ledger.probes_now[probe];
    for (int c = 0; c < 3; ++c) {
      const double behind = motion.displacement[c] - ledger.probes_before[probe][c];
      const double ahead = probes_next_[probe][c] - motion.displacement[c];
      motion.velocity[c] = (ahead + behind) / (2 * step_);
      motion.acceleration[c] = (ahead - behind) / (step_ * step_);
    }
  }
  ledger.probes_before.swap(ledger.probes_now);
  ledger.probes_now.swap(probes_next_);
}

}  // namespace dualdyn
