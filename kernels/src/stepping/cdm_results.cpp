#include "stepping/cdm_results.hpp"

#include <algorithm>
#include <utility>

namespace dualdyn {

CdmResults::CdmResults(const CdmLayout& layout, double mass_damping, int components,
                       std::vector<double> probes_before, std::vector<double> probes_now,
                       std::vector<double> rates)
    : layout_(layout),
      alpha_(mass_damping),
      components_(components),
      load_factors_(layout.first_rate),
      load_products_(layout.first_rate),
      probes_before_(std::move(probes_before)),
      probes_now_(std::move(probes_now)),
      rates_(std::move(rates)),
      motion_forces_(rates_.size()),
      mean_rates_(rates_.size()),
      accelerations_(rates_.size()) {}

void CdmResults::read(const Level& level, const StepData& data, const PrescribedMotions& motions,
                      const HeldEnergy& held, Sample& sample) {
  const double* sums = data.sums;
  const double strain = sums[CdmLayout::strain] / 2 + held.stored;

  read_loads(data);
  const MotionTerms moved = read_motions(level, data, motions, sample);
  read_probes(level, data, sample);
  if (started_) {
    dissipated_ += level.behind / 2 *
                   (pending_loss_ + alpha_ / 2 * sums[CdmLayout::kinetic] +
                    sums[CdmLayout::loss_behind] + moved.loss_behind);
    dissipated_ += held.lost;
    work_ += level.behind / 2 * (pending_work_ + sums[CdmLayout::work_behind]);
    work_ += held.work;
  }
  pending_work_ = sums[CdmLayout::work_ahead];
  pending_loss_ = alpha_ * (sums[CdmLayout::kinetic] / 2 + sums[CdmLayout::half_step_kinetic]) +
                  sums[CdmLayout::loss_ahead] + moved.loss_ahead;

  started_ = true;
  sample.energy.reset();
  if (!level.with_energy) return;
  sample.energy =
      Energy{(sums[CdmLayout::kinetic] + moved.kinetic) / 2,
             strain,
             work_,
             dissipated_ + sums[CdmLayout::plastic_loss] + sums[CdmLayout::viscous_loss],
             0.0,
             sums[CdmLayout::plastic_loss],
             held.friction,
             held.contact};
}

void CdmResults::read_loads(const StepData& data) {
  for (std::size_t term = 0; term < load_factors_.size(); ++term) {
    const double factor = data.time_factors[term];
    const double product = data.sums[CdmLayout::first_load + term];
    const double mean_factor = (factor + std::exchange(load_factors_[term], factor)) / 2;
    const double travel = product - std::exchange(load_products_[term], product);
    if (started_) work_ += mean_factor * travel;
  }
}

CdmResults::MotionTerms CdmResults::read_motions(const Level& level, const StepData& data,
                                                 const PrescribedMotions& motions, Sample& sample) {
  const double* ahead = data.time_factors + layout_.first_rate;
  const double span = (level.behind + level.ahead) / 2;
  for (Index term = 0; term < motions.size(); ++term) {
    mean_rates_[term] = (rates_[term] + ahead[term]) / 2;
    accelerations_[term] = (ahead[term] - rates_[term]) / span + alpha_ * mean_rates_[term];
  }
  MotionTerms found;
  turning_forces_.resize(motions.functionals().size() - motions.force_functionals());
  for (Index functional = 0; functional < motions.functionals().size(); ++functional) {
    const double impulse = data.sums[layout_.after_forces + functional] -
                           data.sums[layout_.before_forces + functional];
    const double force =
        motions.inertia(functional, accelerations_.data()) - impulse * (1 / span + alpha_ / 2);
    if (const Index rotation = functional - motions.force_functionals(); rotation >= 0) {
      turning_forces_[rotation] = force;
      continue;
    }
    if (const Index total = functional - motions.size(); total >= 0) {
      sample.reactions[total / components_][total % components_] = force;
      continue;
    }
    const double mean_force = (force + std::exchange(motion_forces_[functional], force)) / 2;
    if (started_) work_ += mean_force * rates_[functional] * level.behind;
    const double drag = alpha_ * motions.inertia(functional, mean_rates_.data());
    found.kinetic += rates_[functional] * motions.inertia(functional, ahead);
    found.loss_behind += rates_[functional] * drag;
    found.loss_ahead += ahead[functional] * drag;
  }
  motions.find_moments(turning_forces_.data(), level.time, sample.reaction_moments);
  std::copy_n(ahead, motions.size(), rates_.begin());
  return found;
}

void CdmResults::read_probes(const Level& level, const StepData& data, Sample& sample) {
  const double span = level.behind + level.ahead;
  std::size_t functional = 0;
  for (Motion& motion : sample.probes) {
    for (int c = 0; c < components_; ++c, ++functional) {
      const double next = data.sums[layout_.first_probe + functional];
      const double now = std::exchange(probes_now_[functional], next);
      const double behind = (now - std::exchange(probes_before_[functional], now)) / level.behind;
      const double ahead = (next - now) / level.ahead;
      motion.displacement[c] = now;
      motion.velocity[c] = (ahead * level.behind + behind * level.ahead) / span;
      motion.acceleration[c] = 2 * (ahead - behind) / span;
    }
  }
}

void CdmResults::visit_state(StateVisitor& visit, bool with_pending_work) {
  visit.whole("started", started_);
  visit("work", work_);
  visit("dissipated", dissipated_);
  visit("pending_loss", pending_loss_);
  if (with_pending_work) visit("pending_work", pending_work_);
  visit("load_factors", load_factors_);
  visit("load_products", load_products_);
  visit("probes_before", probes_before_);
  visit("probes_now", probes_now_);
  visit("drive_rates", rates_);
  visit("drive_forces", motion_forces_);
}

}  // namespace dualdyn
