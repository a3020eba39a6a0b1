#include "stepping/central_differences.hpp"

#include <optional>
#include <utility>
#include <vector>

#include "stepping/cdm_ledger.hpp"

namespace dualdyn {
namespace {

/// The internal force with β times its rate of change. That part is kept, so that its power is
/// known on both sides of the kick.
class ViscousForce {
 public:
  ViscousForce(const FieldAlgebra& algebra, double beta)
      : algebra_(algebra), beta_(beta), force_(algebra.allocate("dualdyn::viscous_force")) {}

  /// momentum += scale · both. `previous` is the internal force a `step` ago, and gets the new one.
  void add(Operator& stiffness, double scale, double step, const Field& displacement,
           const Field& previous, const Field& velocity, const Field& momentum,
           const Readings& readings, double* power) const {
    algebra_.set_zero(force_);
    stiffness.add(1.0, displacement, force_, readings);
    const double factor = beta_ / step;
    const double* v = velocity.data();
    double* force = force_.data();
    double* before = previous.data();
    double* out = momentum.data();
    algebra_.add_sum(
        "dualdyn::viscous_kick", power, KOKKOS_LAMBDA(Index i) {
          const double drag = factor * (force[i] - before[i]);
          out[i] += scale * (force[i] + drag);
          before[i] = force[i];
          force[i] = drag;
          return drag * v[i];
        });
  }

  void add_power(const Field& velocity, double* power) const {
    algebra_.add_dot(force_, velocity, power);
  }

 private:
  FieldAlgebra algebra_;
  double beta_;

  Field force_;
};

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
        drives_(std::move(start.drives)),
        probes_(std::move(start.probes)),
        layout_(loads_.size(), probes_.size(), drives_),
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
    if (viscous_ || dashpots_ != nullptr) {
      state_.velocity = algebra_.allocate("dualdyn::velocity");
      spare_.velocity = algebra_.allocate("dualdyn::spare_velocity");
    }
    step_back(start.step);
  }

  Index sums_per_record() const override { return layout_.sums; }
  Index notes_per_record() const override { return layout_.notes; }

  void step(const Level& level, const StepRecord& record) override {
    // The loss to mass damping is a sum over all steps.
    const bool audited = level.with_energy || alpha_ > 0.0;
    if (audited) algebra_.copy(state_.momentum, spare_.momentum);
    take_step(state_, audited ? &spare_.momentum : nullptr, level, record);
  }

  void peek(const Level& level, const StepRecord& record) override {
    algebra_.copy(state_.displacement, spare_.displacement);
    algebra_.copy(state_.momentum, spare_.momentum);
    if (keeps_velocity()) algebra_.copy(state_.velocity, spare_.velocity);
    if (viscous_) algebra_.copy(state_.force, spare_.force);
    take_step(spare_, &state_.momentum, level, record);
  }

  void read(const Level& level, const StepRecord& record, bool of_peek, Sample& sample) override {
    if (of_peek) spare_ledger_ = ledger_;
    (of_peek ? spare_ledger_ : ledger_)->read(level, record, drives_, sample);
  }

  const Field& displacement() const override { return state_.displacement; }

  const Field& velocity() override {
    algebra_.combine(0.5, state_.momentum, 0.5, spare_.momentum);
    inverse_mass_.apply(spare_.momentum, spare_.displacement);
    drives_.add(spare_ledger_->mean_rates().data(), 1.0, spare_.displacement);
    return spare_.displacement;
  }

  void visit_state(StateVisitor& visit) override {
    visit.field("displacement", state_.displacement);
    visit.field("momentum", state_.momentum);
    if (keeps_velocity()) visit.field("velocity", state_.velocity);
    if (viscous_) visit.field("internal_force", state_.force);
    ledger_->visit_state(visit);
  }

 private:
  /// The momentum and the velocity are half a step behind, and the internal force a whole one. The
  /// last two are kept only if damping needs them.
  struct State {
    Field displacement;
    Field momentum;
    Field velocity;
    Field force;
  };

  bool keeps_velocity() const { return state_.velocity.size() > 0; }

  /// Half a step backwards, after which the first step is like any other.
  void step_back(double step) {
    const Field unread =
        FieldAlgebra(system_.executor(), layout_.sums, 1).allocate("dualdyn::record");
    std::vector<double> notes(layout_.notes);
    std::vector<double> rates(drives_.size());
    for (Index term = 0; term < drives_.size(); ++term) {
      const TimeFactor& g = drives_.factor(term);
      // From a parabola through the first half step, so that a kink after that does no harm.
      const double before = 15 * g(0.0) - 24 * g(step / 4) + 10 * g(step / 2);
      notes[layout_.first_rate + term] = (g(step) - before) / (2 * step);
      rates[term] = (g(0.0) - before) / step;
    }
    const auto look_back = [&] {
      if (!viscous_) return;
      algebra_.copy(state_.displacement, spare_.displacement);
      algebra_.combine(-step, state_.velocity, 1.0, spare_.displacement);
      algebra_.set_zero(state_.force);
      stiffness_.add(1.0, spare_.displacement, state_.force, {});
    };
    if (keeps_velocity()) {
      inverse_mass_.apply(state_.momentum, state_.velocity);
      drives_.add(notes.data() + layout_.first_rate, 1.0, state_.velocity);
    }
    algebra_.scale(1 + alpha_ * step / 2, state_.momentum);
    look_back();
    add_forces(state_, Level{0, 0.0, step, step, step}, -step / 2, {unread.data(), notes.data()});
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
                 const StepRecord& record) {
    double* rates = record.notes + layout_.first_rate;
    for (Index term = 0; term < drives_.size(); ++term)
      rates[term] =
          (drives_.factor(term)(level.next_time) - drives_.factor(term)(level.time)) / level.ahead;
    const double kick = (level.behind + level.ahead) / 2;
    const double drag = alpha_ * kick / 2;
    if (drag > 0.0) algebra_.scale((1 - drag) / (1 + drag), state.momentum);
    const bool gauged = drives_.gauges().size() > 0;
    if (gauged) drives_.gauges().evaluate(state.momentum, record.sums + layout_.before_kick);
    add_forces(state, level, kick / (1 + drag), record);
    if (gauged) drives_.gauges().evaluate(state.momentum, record.sums + layout_.after_kick);
    drift(state, level.ahead, rates, before, record.sums);
    if (probes_.size() > 0) probes_.evaluate(state.displacement, record.sums + layout_.first_probe);
  }

  void add_forces(const State& state, const Level& level, double scale, const StepRecord& record) {
    double* sums = record.sums;
    loads_.add(level.time, scale, state.momentum, record.notes, state.displacement,
               sums + CdmRecord::first_load);
    const Readings readings{level.with_energy ? sums + CdmRecord::strain : nullptr,
                            system_.linear() ? nullptr : sums + StepRecord::inversion,
                            level.with_stiffening ? sums + StepRecord::stiffening : nullptr};
    if (viscous_) {
      viscous_->add(stiffness_, -scale, level.behind, state.displacement, state.force,
                    state.velocity, state.momentum, readings, sums + CdmRecord::drag_behind);
    } else {
      stiffness_.add(-scale, state.displacement, state.momentum, readings);
    }
    if (dashpots_ != nullptr)
      dashpots_->add(-scale, 1.0, state.velocity, state.momentum, sums + CdmRecord::drag_behind);
  }

  void drift(const State& state, double step, const double* rates, const Field* before,
             double* sums) {
    const VelocityProducts products{before != nullptr ? *before : state.momentum,
                                    sums + CdmRecord::half_step_kinetic, sums + CdmRecord::kinetic};
    if (!keeps_velocity()) {
      inverse_mass_.drift(step, state.momentum, state.displacement,
                          before != nullptr ? &products : nullptr);
      drives_.add(rates, step, state.displacement);
      return;
    }
    inverse_mass_.apply(state.momentum, state.velocity);
    if (before != nullptr) {
      algebra_.add_dot(state.velocity, state.momentum, products.with_own);
      algebra_.add_dot(state.velocity, products.other, products.with_other);
    }
    drives_.add(rates, 1.0, state.velocity);
    algebra_.combine(step, state.velocity, 1.0, state.displacement);
    if (viscous_) viscous_->add_power(state.velocity, sums + CdmRecord::drag_ahead);
    if (dashpots_ != nullptr) dashpots_->add_power(state.velocity, sums + CdmRecord::drag_ahead);
  }

  System& system_;
  const FieldAlgebra& algebra_;
  std::unique_ptr<Operator> modified_stiffness_;
  Operator& stiffness_;
  InverseMass& inverse_mass_;
  Dashpots* dashpots_;
  std::optional<ViscousForce> viscous_;
  double alpha_;
  Loads loads_;
  Drives drives_;
  Gauges probes_;
  CdmRecord layout_;
  State state_;
  State spare_;
  std::optional<CdmLedger> ledger_;
  std::optional<CdmLedger> spare_ledger_;
};

}  // namespace

std::unique_ptr<Integrator> make_central_differences(Start start,
                                                     std::unique_ptr<Operator> modified_stiffness) {
  return std::make_unique<CentralDifferences>(std::move(start), std::move(modified_stiffness));
}

}  // namespace dualdyn
