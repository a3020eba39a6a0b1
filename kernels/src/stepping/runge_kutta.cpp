#include "stepping/runge_kutta.hpp"

#include <array>
#include <utility>

namespace dualdyn {
namespace {

constexpr int stages = 4;
constexpr std::array stage_times{0.0, 0.5, 0.5, 1.0};
constexpr std::array stage_weights{1.0 / 6, 1.0 / 3, 1.0 / 3, 1.0 / 6};

/// A record has twice the strain energy, twice the kinetic energy and the host's power in each
/// stage, each load's product with the velocity of each stage, and the probes' three quantities.
/// Its notes are the loads' factors.
class RungeKutta final : public Integrator {
 public:
  explicit RungeKutta(Start start)
      : algebra_(start.system.algebra()),
        stiffness_(start.system.stiffness()),
        inverse_mass_(start.system.inverse_mass()),
        loads_(std::move(start.loads)),
        probes_(std::move(start.probes)),
        components_(start.system.domain().components()),
        damping_(start.system.damping().mass),
        state_{std::move(start.displacement), std::move(start.momentum)},
        stage_(allocate()),
        rate_(allocate()),
        change_(allocate()) {}

  Index sum_count() const override { return first_probe() + 3 * probes_.size(); }
  Index time_factor_count() const override { return stages * loads_.size(); }

  void prepare(const Level& level, bool of_peek, double* notes) const override {
    for (int stage = 0; stage < (of_peek ? 1 : stages); ++stage)
      loads_.evaluate(level.time + stage_times[stage] * level.ahead, notes + stage * loads_.size());
  }

  void step(const Level& level, const StepData& record) override {
    for (int stage = 0; stage < stages; ++stage) {
      if (stage == 0) {
        peek(level, record);
      } else {
        find_rates(stage_, stage, level.time + stage_times[stage] * level.ahead, record, nullptr);
      }
      for (const auto part : {&State::displacement, &State::momentum})
        update(stage, level.ahead, (state_.*part).data(), (stage_.*part).data(),
               (change_.*part).data(), (rate_.*part).data());
    }
  }

  void peek(const Level& level, const StepData& record) override {
    find_rates(state_, 0, level.time, record, level.with_energy ? record.sums + strain : nullptr);
    if (probes_.size() == 0) return;
    inverse_mass_.apply(rate_.momentum, stage_.displacement);
    double* results = record.sums + first_probe();
    for (const Field* field : {&state_.displacement, &rate_.displacement, &stage_.displacement})
      probes_.evaluate(*field, std::exchange(results, results + probes_.size()));
  }

  void read(const Level& level, const StepData& record, bool of_peek, Sample& sample) override {
    const double* value = record.sums + first_probe();
    for (const auto quantity : {&Motion::displacement, &Motion::velocity, &Motion::acceleration}) {
      for (Motion& motion : sample.probes) {
        for (int c = 0; c < components_; ++c) (motion.*quantity)[c] = *value++;
      }
    }
    sample.energy.reset();
    if (level.with_energy)
      sample.energy =
          Energy{record.sums[first_kinetic] / 2, record.sums[strain] / 2, work_, dissipated_};
    for (int stage = 0; stage < stages && !of_peek; ++stage) {
      const double weight = stage_weights[stage] * level.ahead;
      work_ += weight * record.sums[first_power + stage];
      dissipated_ += weight * damping_ * record.sums[first_kinetic + stage];
      for (Index i = stage * loads_.size(); i < (stage + 1) * loads_.size(); ++i)
        work_ += weight * record.notes[i] * record.sums[first_load + i];
    }
  }

  const Field& displacement() const override { return state_.displacement; }
  const Field& velocity() override { return rate_.displacement; }

  void restart(const Level& /*level*/, const Field& /*velocity_change*/,
               const Field& momentum_change, const HostForces* forces) override {
    algebra_.combine(1.0, momentum_change, 1.0, state_.momentum);
    host_forces_ = forces;
    work_ = dissipated_ = 0.0;
  }

  void drop_forces() override { host_forces_ = nullptr; }

  void visit_state(StateVisitor& visit) override {
    visit.field("displacement", state_.displacement, Copies::equal);
    visit.field("momentum", state_.momentum, Copies::add_up);
    visit("work", work_);
    visit("dissipated", dissipated_);
  }

  /// Adds a stage's rate to the change, and forms the next stage or, after the last, the new state.
  void update(int stage, double step, double* state, double* next, double* change,
              const double* rate) const {
    const double weight = stage_weights[stage] * step;
    const double ahead = stage + 1 < stages ? stage_times[stage + 1] * step : 0.0;
    algebra_.for_entries(
        "dualdyn::rk4_update", KOKKOS_LAMBDA(Index i) {
          change[i] = (stage == 0 ? 0.0 : change[i]) + weight * rate[i];
          if (stage + 1 == stages) {
            state[i] += change[i];
          } else {
            next[i] = state[i] + ahead * rate[i];
          }
        });
  }

 private:
  struct State {
    Field displacement;
    Field momentum;
  };

  enum {
    strain = StepData::first_own,
    first_kinetic,
    first_power = first_kinetic + stages,
    first_load = first_power + stages
  };

  Index first_probe() const { return first_load + stages * loads_.size(); }

  State allocate() const {
    return {algebra_.allocate("dualdyn::rk4_displacement"),
            algebra_.allocate("dualdyn::rk4_momentum")};
  }

  void find_rates(const State& state, int stage, double time, const StepData& record,
                  double* energy) {
    // A copy, since the mass may share it out anew, and a peek must change nothing.
    algebra_.copy(state.momentum, rate_.momentum);
    inverse_mass_.apply(rate_.momentum, rate_.displacement);
    algebra_.add_dot(rate_.momentum, rate_.displacement, record.sums + first_kinetic + stage);
    algebra_.scale(-damping_, rate_.momentum);
    loads_.add(record.notes + stage * loads_.size(), 1.0, rate_.momentum, rate_.displacement,
               record.sums + first_load + stage * loads_.size());
    stiffness_.add(-1.0, state.displacement, rate_.momentum, {energy});
    if (host_forces_ == nullptr) return;
    host_forces_->evaluate(time, state.displacement, rate_.displacement);
    host_forces_->add(1.0, rate_.momentum);
    host_forces_->add_power(rate_.displacement, record.sums + first_power + stage);
  }

  const FieldAlgebra& algebra_;
  Operator& stiffness_;
  InverseMass& inverse_mass_;
  Loads loads_;
  SparseFunctionals probes_;
  const HostForces* host_forces_ = nullptr;
  int components_;
  double damping_;
  State state_;
  State stage_;
  State rate_;
  State change_;
  double work_ = 0.0;
  double dissipated_ = 0.0;
};

}  // namespace

std::unique_ptr<Integrator> make_runge_kutta(Start start) {
  return std::make_unique<RungeKutta>(std::move(start));
}

}  // namespace dualdyn
