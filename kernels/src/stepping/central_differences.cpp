#include "stepping/central_differences.hpp"

#include <algorithm>
#include <optional>
#include <utility>
#include <vector>

#include "stepping/cdm_results.hpp"
#include "stepping/cdm_stability.hpp"
#include "system/model_forces.hpp"

namespace dualdyn {
namespace {

class CentralDifferences final : public Integrator {
 public:
  CentralDifferences(Start start, CdmVariant variant)
      : system_(start.system),
        algebra_(system_.algebra()),
        variant_(std::move(variant)),
        inverse_mass_(variant_.inverse_mass ? *variant_.inverse_mass : system_.inverse_mass()),
        forces_(start.forces),
        alpha_(forces_.damping().mass),
        motions_(std::move(start.motions)),
        probes_(std::move(start.probes)),
        layout_(forces_.traits(), probes_.size(), motions_),
        state_{std::move(start.displacement), std::move(start.momentum), {}},
        spare_{algebra_.allocate("dualdyn::spare_displacement"),
               algebra_.allocate("dualdyn::spare_momentum"),
               {}} {
    provide_velocity();
    const Level first{0, 0.0, start.step, start.step, start.step};
    forces_.ask({0.0, first.behind, state_.displacement, state_.velocity, 0.0, first.next_time});
    step_back(first, starting_factors(first));
  }

  Index sum_count() const override { return layout_.sums; }
  Index time_factor_count() const override { return layout_.time_factors; }

  void prepare(const Level& level, bool /*of_peek*/, double* time_factors) const override {
    forces_.prepare({level.time, level.behind, level.ahead}, time_factors);
    for (Index term = 0; term < motions_.size(); ++term) {
      const TimeFactor& g = motions_.factor(term);
      time_factors[layout_.first_rate + term] = (g(level.next_time) - g(level.time)) / level.ahead;
    }
  }

  void step(const Level& level, const StepData& data) override {
    // The loss to mass damping is a sum over all steps.
    const bool with_kinetic = level.with_energy || alpha_ > 0.0;
    if (with_kinetic) algebra_.copy(state_.momentum, spare_.momentum);
    leap(state_, with_kinetic ? &spare_.momentum : nullptr, level, data, true);
    if (keeps_earlier_velocity()) std::swap(state_.velocity, earlier_velocity_);
    forces_.commit();
  }

  void peek(const Level& level, const StepData& data) override {
    algebra_.copy(state_.displacement, spare_.displacement);
    algebra_.copy(state_.momentum, spare_.momentum);
    if (keeps_velocity()) algebra_.copy(state_.velocity, spare_.velocity);
    leap(spare_, &state_.momentum, level, data, false);
  }

  void read(const Level& level, const StepData& data, bool of_peek, Sample& sample) override {
    if (of_peek) spare_results_ = results_;
    const HeldEnergy held = forces_.read(
        {level.step == 0, level.behind, level.ahead, of_peek, data.time_factors, &sample},
        data.sums + layout_.first_of_forces);
    (of_peek ? spare_results_ : results_)->read(level, data, motions_, held, sample);
  }

  const Field& displacement() const override { return state_.displacement; }

  const Field& velocity() override {
    algebra_.combine(0.5, state_.momentum, 0.5, spare_.momentum);
    inverse_mass_.apply(spare_.momentum, spare_.displacement);
    motions_.add(spare_results_->mean_rates().data(), 1.0, spare_.displacement);
    return spare_.displacement;
  }

  void restart(const Level& level, const Field& velocity_change,
               const Field& momentum_change) override {
    StartingFactors factors = starting_factors(level);
    system_.ranks().check_failures();
    provide_velocity();
    algebra_.copy(spare_.momentum, state_.momentum);
    algebra_.combine(1.0, momentum_change, 1.0, state_.momentum);
    if (variant_.start) variant_.start(level.ahead, velocity_change, state_.momentum);
    step_back(level, std::move(factors));
  }

  void resume(double step) override {
    if (variant_.resume) variant_.resume(step);
  }

  void visit_state(StateVisitor& visit) override {
    visit.field("displacement", state_.displacement, Copies::equal);
    visit.field("momentum", state_.momentum, Copies::add_up);
    if (keeps_velocity()) visit.field("velocity", state_.velocity, Copies::equal);
    if (keeps_earlier_velocity()) visit.field("earlier_velocity", earlier_velocity_, Copies::equal);
    forces_.visit_state(visit);
    results_->visit_state(visit, forces_.traits().reports_work);
  }

 private:
  /// The momentum and the velocity are half a step behind the displacement. The velocity is stored
  /// only if a force needs it.
  struct State {
    Field displacement;
    Field momentum;
    Field velocity;
  };

  ForceState force_state(const State& state, const Level& level, bool commits) const {
    return {level.time,      level.behind, state.displacement, state.velocity, level.time,
            level.next_time, false,        level.ahead,        commits,        &earlier_velocity_};
  }

  /// One step. The kinetic energies are found only with a copy of the old momentum. If it commits,
  /// the new velocity takes the place of an earlier one that is kept.
  void leap(const State& state, const Field* old_momentum, const Level& level, const StepData& data,
            bool commits) {
    const ForceState at = force_state(state, level, commits);
    forces_.ask(at);
    const double span = (level.behind + level.ahead) / 2;
    const double drag = alpha_ * span / 2;
    if (drag > 0.0) algebra_.scale((1 - drag) / (1 + drag), state.momentum);
    // The reactions follow from the impulse that the forces put on the moving supports.
    const SparseFunctionals& supports = motions_.functionals();
    const bool with_reactions = supports.size() > 0;
    if (with_reactions) supports.evaluate(state.momentum, data.sums + layout_.before_forces);
    add_forces(at, level, span / (1 + drag), state.momentum, data);
    if (with_reactions) supports.evaluate(state.momentum, data.sums + layout_.after_forces);
    move(state, commits && keeps_earlier_velocity() ? earlier_velocity_ : state.velocity,
         level.ahead, data.time_factors + layout_.first_rate, old_momentum, data.sums);
    if (probes_.size() > 0) probes_.evaluate(state.displacement, data.sums + layout_.first_probe);
  }

  void add_forces(const ForceState& at, const Level& level, double scale, const Field& momentum,
                  const StepData& data) {
    double* sums = data.sums;
    const Readings readings{level.with_energy ? sums + CdmLayout::strain : nullptr,
                            system_.linear() ? nullptr : sums + StepData::inversion,
                            level.with_stiffening ? sums + StepData::stiffening : nullptr,
                            level.with_energy ? sums + CdmLayout::plastic_loss : nullptr,
                            level.with_energy ? sums + CdmLayout::viscous_loss : nullptr};
    forces_.add(at, data.time_factors, scale, momentum,
                {readings,
                 {sums + CdmLayout::work_behind, sums + CdmLayout::loss_behind},
                 sums + CdmLayout::first_load,
                 at.displacement,
                 sums + layout_.first_of_forces,
                 sums + StepData::penetration});
  }

  /// u += step · (P π + Σ rates L). That velocity is stored if the state keeps one.
  void move(const State& state, const Field& velocity, double step, const double* rates,
            const Field* old_momentum, double* sums) {
    const VelocityProducts products{old_momentum != nullptr ? *old_momentum : state.momentum,
                                    sums + CdmLayout::half_step_kinetic, sums + CdmLayout::kinetic};
    if (!keeps_velocity()) {
      inverse_mass_.add(step, state.momentum, state.displacement,
                        old_momentum != nullptr ? &products : nullptr);
      if (motions_.size() > 0) motions_.add(rates, step, state.displacement);
      return;
    }
    inverse_mass_.apply(state.momentum, velocity);
    if (old_momentum != nullptr) {
      algebra_.add_dot(velocity, state.momentum, products.with_own);
      algebra_.add_dot(velocity, products.other, products.with_other);
    }
    motions_.add(rates, 1.0, velocity);
    algebra_.combine(step, velocity, 1.0, state.displacement);
    forces_.add_power(velocity, {sums + CdmLayout::work_ahead, sums + CdmLayout::loss_ahead});
  }

  bool keeps_velocity() const { return state_.velocity.size() > 0; }
  bool keeps_earlier_velocity() const { return earlier_velocity_.size() > 0; }

  void provide_velocity() {
    if (keeps_velocity() || !forces_.traits().needs_velocity) return;
    spare_.velocity = algebra_.allocate("dualdyn::spare_velocity");
    state_.velocity = algebra_.allocate("dualdyn::velocity");
    if (forces_.traits().needs_earlier_velocity)
      earlier_velocity_ = algebra_.allocate("dualdyn::earlier_velocity");
  }

  /// What `step_back` needs of the functions of time.
  struct StartingFactors {
    std::vector<double> at_level;  ///< as from `prepare`, but with the rates ġ at the level itself
    std::vector<double> rates_behind;  ///< ġ over the step before the level
  };

  StartingFactors starting_factors(const Level& level) const {
    const double step = level.behind;
    StartingFactors factors{std::vector<double>(layout_.time_factors),
                            std::vector<double>(motions_.size())};
    forces_.prepare({level.time, level.behind, level.ahead}, factors.at_level.data());
    for (Index term = 0; term < motions_.size(); ++term) {
      const TimeFactor& g = motions_.factor(term);
      // Before t = 0, g is extrapolated by a parabola through the first half step, so that a kink
      // after that does no harm.
      const double before = level.step > 0 ? g(std::max(0.0, level.time - step))
                                           : 15 * g(0.0) - 24 * g(step / 4) + 10 * g(step / 2);
      factors.at_level[layout_.first_rate + term] =
          (g(level.next_time) - before) / (step + level.ahead);
      factors.rates_behind[term] = (g(level.time) - before) / step;
    }
    return factors;
  }

  /// Takes the momentum of a level half a step backwards, after which the next step is like any
  /// other.
  void step_back(const Level& level, StartingFactors&& factors) {
    auto& [at_level, rates_behind] = factors;
    const double step = level.behind;
    const double span = (level.behind + level.ahead) / 2;
    const Field unread =
        FieldAlgebra(system_.executor(), layout_.sums, 1).allocate("dualdyn::unread_sums");
    // Forces with a memory need the displacement a step ago. It is estimated first with the
    // velocity at this level, and then with the one behind it, which those forces have helped to
    // find.
    const auto recall_previous_step = [&] {
      if (!forces_.traits().has_memory) return;
      algebra_.copy(state_.displacement, spare_.displacement);
      algebra_.combine(-step, state_.velocity, 1.0, spare_.displacement);
      forces_.recall(spare_.displacement);
    };
    if (keeps_velocity()) {
      inverse_mass_.apply(state_.momentum, state_.velocity);
      motions_.add(at_level.data() + layout_.first_rate, 1.0, state_.velocity);
    }
    algebra_.scale(1 + alpha_ * span / 2, state_.momentum);
    recall_previous_step();
    if (level.step == 0) forces_.begin(state_.displacement, state_.momentum);
    add_forces(force_state(state_, level, false), level, -span / 2, state_.momentum,
               {unread.data(), at_level.data()});
    algebra_.copy(state_.displacement, spare_.displacement);
    move({spare_.displacement, state_.momentum, {}}, state_.velocity, -step, rates_behind.data(),
         nullptr, unread.data());
    recall_previous_step();
    system_.executor().finish_sums();
    results_.emplace(layout_, alpha_, system_.domain().components(),
                     probes_.read(spare_.displacement), probes_.read(state_.displacement),
                     rates_behind);
    spare_results_ = results_;
  }

  System& system_;
  const FieldAlgebra& algebra_;
  CdmVariant variant_;
  InverseMass& inverse_mass_;
  ForceList& forces_;
  double alpha_;
  PrescribedMotions motions_;
  SparseFunctionals probes_;
  CdmLayout layout_;
  State state_;
  State spare_;             // a peek steps this copy, so that the state stays
  Field earlier_velocity_;  // a step before that of the state, if a force needs it
  std::optional<CdmResults> results_;
  std::optional<CdmResults> spare_results_;
};

}  // namespace

std::unique_ptr<Integrator> make_central_differences(Start start, CdmVariant variant) {
  return std::make_unique<CentralDifferences>(std::move(start), std::move(variant));
}

IntegratorType central_differences_type() {
  // The state and its spare copy; and for a nonlinear solid what its tangent at rest needs.
  const auto field_count = [](const Model& model) {
    return (force_needs(model).velocity ? 6.0 : 4.0) + (is_linear(model) ? 0 : 3);
  };
  const auto make = [](Start start) { return make_central_differences(std::move(start)); };
  return {"cdm", [](const Model&) {}, cdm_critical_step, field_count, make};
}

}  // namespace dualdyn
