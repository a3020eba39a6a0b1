#include "stepping/runge_kutta.hpp"

#include <algorithm>
#include <array>
#include <complex>
#include <utility>

namespace dualdyn {
namespace {

constexpr int stages = 4;
constexpr std::array stage_times{0.0, 0.5, 0.5, 1.0};
constexpr std::array stage_weights{1.0 / 6, 1.0 / 3, 1.0 / 3, 1.0 / 6};

/// The sums of a step are twice the strain energy; for each stage twice the kinetic energy, the
/// powers, and each load's product with the velocity; and the probes' three quantities. The time
/// factors are those of the forces at each stage.
class RungeKutta final : public Integrator {
 public:
  explicit RungeKutta(Start start)
      : algebra_(start.system.algebra()),
        inverse_mass_(start.system.inverse_mass()),
        forces_(start.forces),
        loads_(forces_.traits().time_factors),
        probes_(std::move(start.probes)),
        components_(start.system.domain().components()),
        damping_(forces_.damping().mass),
        state_{std::move(start.displacement), std::move(start.momentum)},
        stage_(allocate()),
        rate_(allocate()),
        change_(allocate()) {}

  Index sum_count() const override { return first_probe() + 3 * probes_.size(); }
  Index time_factor_count() const override { return stages * loads_; }

  void prepare(const Level& level, bool of_peek, double* time_factors) const override {
    for (int stage = 0; stage < (of_peek ? 1 : stages); ++stage)
      forces_.prepare({level.time, level.behind, level.ahead, stage_times[stage]},
                      time_factors + stage * loads_);
  }

  void step(const Level& level, const StepData& data) override {
    for (int stage = 0; stage < stages; ++stage) {
      if (stage == 0) {
        peek(level, data);
      } else {
        find_rates(stage_, stage, level, data, nullptr);
      }
      for (const auto part : {&State::displacement, &State::momentum})
        update(stage, level.ahead, (state_.*part).data(), (stage_.*part).data(),
               (change_.*part).data(), (rate_.*part).data());
    }
  }

  void peek(const Level& level, const StepData& data) override {
    find_rates(state_, 0, level, data, level.with_energy ? data.sums + strain : nullptr);
    if (probes_.size() == 0) return;
    inverse_mass_.apply(rate_.momentum, stage_.displacement);
    double* results = data.sums + first_probe();
    for (const Field* field : {&state_.displacement, &rate_.displacement, &stage_.displacement})
      probes_.evaluate(*field, std::exchange(results, results + probes_.size()));
  }

  void read(const Level& level, const StepData& data, bool of_peek, Sample& sample) override {
    const double* value = data.sums + first_probe();
    for (const auto quantity : {&Motion::displacement, &Motion::velocity, &Motion::acceleration}) {
      for (Motion& motion : sample.probes) {
        for (int c = 0; c < components_; ++c) (motion.*quantity)[c] = *value++;
      }
    }
    sample.energy.reset();
    if (level.with_energy)
      sample.energy =
          Energy{data.sums[first_kinetic] / 2, data.sums[strain] / 2, work_, dissipated_};
    for (int stage = 0; stage < stages && !of_peek; ++stage) {
      const double weight = stage_weights[stage] * level.ahead;
      work_ += weight * data.sums[first_work + stage];
      dissipated_ += weight * data.sums[first_loss + stage];
      dissipated_ += weight * damping_ * data.sums[first_kinetic + stage];
      for (Index i = stage * loads_; i < (stage + 1) * loads_; ++i)
        work_ += weight * data.time_factors[i] * data.sums[first_load + i];
    }
  }

  const Field& displacement() const override { return state_.displacement; }
  const Field& velocity() override { return rate_.displacement; }

  void restart(const Level& /*level*/, const Field& /*velocity_change*/,
               const Field& momentum_change) override {
    algebra_.combine(1.0, momentum_change, 1.0, state_.momentum);
    work_ = dissipated_ = 0.0;
  }

  void visit_state(StateVisitor& visit) override {
    visit.field("displacement", state_.displacement, Copies::equal);
    visit.field("momentum", state_.momentum, Copies::add_up);
    forces_.visit_state(visit);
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
    first_work = first_kinetic + stages,
    first_loss = first_work + stages,
    first_load = first_loss + stages
  };

  Index first_probe() const { return first_load + stages * loads_; }

  State allocate() const {
    return {algebra_.allocate("dualdyn::rk4_displacement"),
            algebra_.allocate("dualdyn::rk4_momentum")};
  }

  void find_rates(const State& state, int stage, const Level& level, const StepData& data,
                  double* energy) {
    // A copy, since the mass may share it out anew, and a peek must change nothing.
    algebra_.copy(state.momentum, rate_.momentum);
    inverse_mass_.apply(rate_.momentum, rate_.displacement);
    algebra_.add_dot(rate_.momentum, rate_.displacement, data.sums + first_kinetic + stage);
    algebra_.scale(-damping_, rate_.momentum);
    const ForceState at{level.time + stage_times[stage] * level.ahead,
                        level.behind,
                        state.displacement,
                        rate_.displacement,
                        level.time,
                        level.next_time,
                        true};
    forces_.ask(at);
    forces_.add(at, data.time_factors + stage * loads_, 1.0, rate_.momentum,
                {{energy},
                 {data.sums + first_work + stage, data.sums + first_loss + stage},
                 data.sums + first_load + stage * loads_,
                 at.velocity});
  }

  const FieldAlgebra& algebra_;
  InverseMass& inverse_mass_;
  ForceList& forces_;
  Index loads_;  // the time factors of one stage
  SparseFunctionals probes_;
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

double runge_kutta_limit(double omega, double damping) {
  // The roots of s² + α s + ω² = 0 lie on the real axis down to -α and on the line Re s = -α / 2.
  const auto is_stable = [&](double step) {
    for (int i = 0; i <= 64; ++i) {
      const std::complex<double> root =
          std::sqrt(std::complex<double>(std::pow(damping / 2, 2) - std::pow(omega * i / 64, 2)));
      const std::complex<double> z = step * (-damping / 2 - root);
      if (std::abs(1.0 + z * (1.0 + z / 2.0 * (1.0 + z / 3.0 * (1.0 + z / 4.0)))) > 1 + 1e-14)
        return false;
    }
    return true;
  };
  double low = 0.0;
  double high = 3 / std::max(omega, damping);
  for (int halving = 0; halving < 54; ++halving) {
    const double middle = (low + high) / 2;
    (is_stable(middle) ? low : high) = middle;
  }
  return low;
}

IntegratorType runge_kutta_type() {
  const auto critical_step = [](const RestState& rest, ForceList& forces) {
    return runge_kutta_limit(rest.omega_max(), forces.damping().mass);
  };
  const auto make = [](Start start) -> std::unique_ptr<Integrator> {
    return std::make_unique<RungeKutta>(std::move(start));
  };
  return {"rk4", require_plain_linear_model, critical_step, [](const Model&) { return 8.0; }, make,
          false};
}

}  // namespace dualdyn
