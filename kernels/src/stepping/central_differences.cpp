#include "stepping/central_differences.hpp"

#include <algorithm>
#include <optional>
#include <utility>
#include <vector>

#include "forces/internal_force.hpp"
#include "stepping/cdm_results.hpp"

namespace dualdyn {
namespace {

class CentralDifferences final : public Integrator {
 public:
  CentralDifferences(Start start, std::unique_ptr<Operator> modified_stiffness)
      : system_(start.system),
        algebra_(system_.algebra()),
        modified_stiffness_(std::move(modified_stiffness)),
        stiffness_(modified_stiffness_ ? *modified_stiffness_ : system_.stiffness()),
        inverse_mass_(system_.inverse_mass()),
        dashpots_(system_.dashpots()),
        alpha_(system_.damping().mass),
        loads_(std::move(start.loads)),
        motions_(std::move(start.motions)),
        probes_(std::move(start.probes)),
        layout_(loads_.size(), probes_.size(), motions_),
        state_{std::move(start.displacement), std::move(start.momentum), {}, {}},
        spare_{algebra_.allocate("dualdyn::spare_displacement"),
               algebra_.allocate("dualdyn::spare_momentum"),
               {},
               {}} {
    if (const double beta = system_.damping().stiffness; beta > 0.0) {
      viscous_.emplace(algebra_, beta);
      state_.force = algebra_.allocate("dualdyn::internal_force");
      spare_.force = algebra_.allocate("dualdyn::spare_force");
    }
    if (viscous_ || dashpots_ != nullptr) keep_velocity();
    const double step = start.step;
    const Level first{0, 0.0, step, step, step};
    step_back(first, factors_behind(first));
  }

  Index sum_count() const override { return layout_.sums; }
  Index time_factor_count() const override { return layout_.notes; }

  void prepare(const Level& level, bool /*of_peek*/, double* notes) const override {
    loads_.evaluate(level.time, notes);
    for (Index term = 0; term < motions_.size(); ++term) {
      const TimeFactor& g = motions_.factor(term);
      notes[layout_.first_rate + term] = (g(level.next_time) - g(level.time)) / level.ahead;
    }
  }

  void step(const Level& level, const StepData& record) override {
    // The loss to mass damping is a sum over all steps.
    const bool audited = level.with_energy || alpha_ > 0.0;
    if (audited) algebra_.copy(state_.momentum, spare_.momentum);
    take_step(state_, audited ? &spare_.momentum : nullptr, level, record);
  }

  void peek(const Level& level, const StepData& record) override {
    algebra_.copy(state_.displacement, spare_.displacement);
    algebra_.copy(state_.momentum, spare_.momentum);
    if (keeps_velocity()) algebra_.copy(state_.velocity, spare_.velocity);
    if (viscous_) algebra_.copy(state_.force, spare_.force);
    take_step(spare_, &state_.momentum, level, record);
  }

  void read(const Level& level, const StepData& record, bool of_peek, Sample& sample) override {
    if (of_peek) spare_ledger_ = ledger_;
    (of_peek ? spare_ledger_ : ledger_)->read(level, record, motions_, sample);
  }

  const Field& displacement() const override { return state_.displacement; }

  const Field& velocity() override {
    algebra_.combine(0.5, state_.momentum, 0.5, spare_.momentum);
    inverse_mass_.apply(spare_.momentum, spare_.displacement);
    motions_.add(spare_ledger_->mean_rates().data(), 1.0, spare_.displacement);
    return spare_.displacement;
  }

  void restart(const Level& level, const Field& velocity_change, const Field& momentum_change,
               const HostForces* forces) override {
    Factors factors = factors_behind(level);
    system_.ranks().check_failures();
    if (forces != nullptr && !keeps_velocity()) keep_velocity();
    host_forces_ = forces;
    algebra_.copy(spare_.momentum, state_.momentum);
    algebra_.combine(1.0, momentum_change, 1.0, state_.momentum);
    // As at the start of cdm4.
    if (modified_stiffness_)
      system_.stiffness().add(-level.ahead * level.ahead / 6, velocity_change, state_.momentum, {});
    step_back(level, std::move(factors));
  }

  void drop_forces() override { host_forces_ = nullptr; }

  void visit_state(StateVisitor& visit) override {
    visit.field("displacement", state_.displacement, Copies::equal);
    visit.field("momentum", state_.momentum, Copies::add_up);
    if (keeps_velocity()) visit.field("velocity", state_.velocity, Copies::equal);
    if (viscous_) visit.field("internal_force", state_.force, Copies::add_up);
    ledger_->visit_state(visit);
  }

 private:
  /// The momentum and the velocity are half a step behind, and the internal force a whole one. The
  /// last two are kept only if damping or a host needs them.
  struct State {
    Field displacement;
    Field momentum;
    Field velocity;
    Field force;
  };

  bool keeps_velocity() const { return state_.velocity.size() > 0; }

  void keep_velocity() {
    spare_.velocity = algebra_.allocate("dualdyn::spare_velocity");
    state_.velocity = algebra_.allocate("dualdyn::velocity");
  }

  /// The notes of a level, with the motions' rates at it; and their rates behind it.
  struct Factors {
    std::vector<double> notes;
    std::vector<double> rates;
  };

  Factors factors_behind(const Level& level) const {
    const double step = level.behind;
    Factors factors{std::vector<double>(layout_.notes), std::vector<double>(motions_.size())};
    loads_.evaluate(level.time, factors.notes.data());
    for (Index term = 0; term < motions_.size(); ++term) {
      const TimeFactor& g = motions_.factor(term);
      // At the start from a parabola through the first half step, so that a kink after that does no
      // harm.
      const double before = level.step > 0 ? g(std::max(0.0, level.time - step))
                                           : 15 * g(0.0) - 24 * g(step / 4) + 10 * g(step / 2);
      factors.notes[layout_.first_rate + term] =
          (g(level.next_time) - before) / (step + level.ahead);
      factors.rates[term] = (g(level.time) - before) / step;
    }
    return factors;
  }

  /// Takes the momentum of a level half a step backwards, after which the next step is like any
  /// other.
  void step_back(const Level& level, Factors&& factors) {
    auto& [notes, rates] = factors;
    const double step = level.behind;
    const double kick = (level.behind + level.ahead) / 2;
    const Field unread =
        FieldAlgebra(system_.executor(), layout_.sums, 1).allocate("dualdyn::record");
    // The internal force a step ago: first with the velocity of this level, and then with the one
    // behind it, which that force has helped to find.
    const auto look_back = [&] {
      if (!viscous_) return;
      algebra_.copy(state_.displacement, spare_.displacement);
      algebra_.combine(-step, state_.velocity, 1.0, spare_.displacement);
      algebra_.set_zero(state_.force);
      stiffness_.add(1.0, spare_.displacement, state_.force, {});
    };
    if (keeps_velocity()) {
      inverse_mass_.apply(state_.momentum, state_.velocity);
      motions_.add(notes.data() + layout_.first_rate, 1.0, state_.velocity);
    }
    algebra_.scale(1 + alpha_ * kick / 2, state_.momentum);
    look_back();
    add_forces(state_, level, -kick / 2, {unread.data(), notes.data()});
    algebra_.copy(state_.displacement, spare_.displacement);
    drift({spare_.displacement, state_.momentum, state_.velocity, {}}, -step, rates.data(), nullptr,
          unread.data());
    look_back();
    system_.executor().finish_sums();
    ledger_.emplace(layout_, alpha_, system_.domain().components(),
                    probes_.read(spare_.displacement), probes_.read(state_.displacement), rates);
    spare_ledger_ = ledger_;
  }

  /// Kinetic energies need a copy of the old momentum in `before`.
  void take_step(const State& state, const Field* before, const Level& level,
                 const StepData& record) {
    if (host_forces_ != nullptr)
      host_forces_->evaluate(level.time, state.displacement, state.velocity);
    const double* rates = record.notes + layout_.first_rate;
    const double kick = (level.behind + level.ahead) / 2;
    const double drag = alpha_ * kick / 2;
    if (drag > 0.0) algebra_.scale((1 - drag) / (1 + drag), state.momentum);
    const bool gauged = motions_.functionals().size() > 0;
    if (gauged) motions_.functionals().evaluate(state.momentum, record.sums + layout_.before_kick);
    add_forces(state, level, kick / (1 + drag), record);
    if (gauged) motions_.functionals().evaluate(state.momentum, record.sums + layout_.after_kick);
    drift(state, level.ahead, rates, before, record.sums);
    if (probes_.size() > 0) probes_.evaluate(state.displacement, record.sums + layout_.first_probe);
  }

  void add_forces(const State& state, const Level& level, double scale, const StepData& record) {
    double* sums = record.sums;
    loads_.add(record.notes, scale, state.momentum, state.displacement,
               sums + CdmLayout::first_load);
    const Readings readings{level.with_energy ? sums + CdmLayout::strain : nullptr,
                            system_.linear() ? nullptr : sums + StepData::inversion,
                            level.with_stiffening ? sums + StepData::stiffening : nullptr};
    if (viscous_) {
      viscous_->add(stiffness_, -scale, level.behind, state.displacement, state.force,
                    state.velocity, state.momentum, readings, sums + CdmLayout::drag_behind);
    } else {
      stiffness_.add(-scale, state.displacement, state.momentum, readings);
    }
    if (dashpots_ != nullptr)
      dashpots_->add(-scale, 1.0, state.velocity, state.momentum, sums + CdmLayout::drag_behind);
    if (host_forces_ == nullptr) return;
    host_forces_->add(scale, state.momentum);
    host_forces_->add_power(state.velocity, sums + CdmLayout::host_behind);
  }

  void drift(const State& state, double step, const double* rates, const Field* before,
             double* sums) {
    const VelocityProducts products{before != nullptr ? *before : state.momentum,
                                    sums + CdmLayout::half_step_kinetic, sums + CdmLayout::kinetic};
    if (!keeps_velocity()) {
      inverse_mass_.add(step, state.momentum, state.displacement,
                        before != nullptr ? &products : nullptr);
      motions_.add(rates, step, state.displacement);
      return;
    }
    inverse_mass_.apply(state.momentum, state.velocity);
    if (before != nullptr) {
      algebra_.add_dot(state.velocity, state.momentum, products.with_own);
      algebra_.add_dot(state.velocity, products.other, products.with_other);
    }
    motions_.add(rates, 1.0, state.velocity);
    algebra_.combine(step, state.velocity, 1.0, state.displacement);
    if (viscous_) viscous_->add_power(state.velocity, sums + CdmLayout::drag_ahead);
    if (dashpots_ != nullptr) dashpots_->add_power(state.velocity, sums + CdmLayout::drag_ahead);
    if (host_forces_ != nullptr)
      host_forces_->add_power(state.velocity, sums + CdmLayout::host_ahead);
  }

  System& system_;
  const FieldAlgebra& algebra_;
  std::unique_ptr<Operator> modified_stiffness_;
  Operator& stiffness_;
  InverseMass& inverse_mass_;
  Dashpots* dashpots_;
  std::optional<ViscousForce> viscous_;
  const HostForces* host_forces_ = nullptr;
  double alpha_;
  Loads loads_;
  PrescribedMotions motions_;
  SparseFunctionals probes_;
  CdmLayout layout_;
  State state_;
  State spare_;
  std::optional<CdmResults> ledger_;
  std::optional<CdmResults> spare_ledger_;
};

}  // namespace

std::unique_ptr<Integrator> make_central_differences(Start start,
                                                     std::unique_ptr<Operator> modified_stiffness) {
  return std::make_unique<CentralDifferences>(std::move(start), std::move(modified_stiffness));
}

}  // namespace dualdyn
