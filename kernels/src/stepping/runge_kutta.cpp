#include "stepping/runge_kutta.hpp"

#include <array>
#include <cmath>
#include <complex>
#include <string>
#include <utility>
#include <vector>

namespace dualdyn {
namespace {

class RungeKutta final : public Integrator {
 public:
  explicit RungeKutta(Start start)
      : algebra_(start.system.algebra()),
        stiffness_(start.system.stiffness()),
        inverse_mass_(start.system.inverse_mass()),
        loads_(std::move(start.loads)),
        probes_(std::move(start.probes)),
        step_(start.step),
        damping_(start.damping),
        state_{std::move(start.displacement), std::move(start.momentum)},
        stage_(allocate()),
        rate_(allocate()),
        change_(allocate()),
        values_(probes_.size()) {}

  void step(bool /*with_energy*/, Sample& sample) override {
    constexpr std::array times{0.0, 0.5, 0.5, 1.0};
    constexpr std::array weights{1.0 / 6, 1.0 / 3, 1.0 / 3, 1.0 / 6};
    for (int stage = 0; stage < 4; ++stage) {
      const Energy found =
          find_rates(stage == 0 ? state_ : stage_, sample.time + times[stage] * step_);
      if (stage == 0) fill(found, sample);
      work_ += weights[stage] * step_ * found.work;
      dissipated_ += weights[stage] * step_ * found.dissipated;
      for (const auto part : {&State::displacement, &State::momentum}) {
        update(part, stage, weights[stage] * step_, stage < 3 ? times[stage + 1] * step_ : 0.0);
      }
    }
  }

  void peek(Sample& sample) override { fill(find_rates(state_, sample.time), sample); }
  const Field& displacement() const override { return state_.displacement; }
  const Field& velocity() override { return rate_.displacement; }

 private:
  struct State {
    Field displacement;
    Field momentum;
  };

  State allocate() const {
    return {algebra_.allocate("dualdyn::rk4_displacement"),
            algebra_.allocate("dualdyn::rk4_momentum")};
  }

  /// Returns the energies of the state, and the powers of the loads and of the damping.
  Energy find_rates(const State& state, double time) {
    Energy found;
    inverse_mass_.apply(state.momentum, rate_.displacement);
    found.kinetic = algebra_.dot(state.momentum, rate_.displacement) / 2;
    found.dissipated = 2 * damping_ * found.kinetic;
    algebra_.combine(-damping_, state.momentum, 0.0, rate_.momentum);
    for (std::size_t term = 0; term < loads_.size(); ++term) {
      const double factor = loads_.factor(term, time);
      found.work += factor * loads_.add(term, factor, rate_.momentum, rate_.displacement);
    }
    stiffness_.add(-1.0, state.displacement, rate_.momentum, &found.strain);
    found.strain /= 2;
    return found;
  }

  /// Adds a stage's rate to the change, and forms the next stage or, after the last, the new state.
  void update(Field State::*part, int stage, double weight, double ahead) const {
    static const std::string label = "dualdyn::rk4_update";
    double* state = (state_.*part).data();
    double* next = (stage_.*part).data();
    double* change = (change_.*part).data();
    const double* rate = (rate_.*part).data();
    algebra_.for_ranges(label, [=](Index begin, Index end) {
      for (Index i = begin; i < end; ++i) {
        change[i] = (stage == 0 ? 0.0 : change[i]) + weight * rate[i];
        if (stage == 3) {
          state[i] += change[i];
        } else {
          next[i] = state[i] + ahead * rate[i];
        }
      }
    });
  }

  /// Needs the rates of the present state.
  void fill(const Energy& found, Sample& sample) {
    sample.energy = Energy{found.kinetic, found.strain, work_, dissipated_};
    if (probes_.size() == 0) return;
    inverse_mass_.apply(rate_.momentum, stage_.displacement);
    for (const auto& [field, quantity] : {std::pair{&state_.displacement, &Motion::displacement},
                                          {&rate_.displacement, &Motion::velocity},
                                          {&stage_.displacement, &Motion::acceleration}}) {
      probes_.evaluate(*field, values_);
      for (std::size_t probe = 0; probe < values_.size(); ++probe)
        sample.probes[probe].*quantity = values_[probe];
    }
  }

  const FieldAlgebra& algebra_;
  Operator& stiffness_;
  InverseMass& inverse_mass_;
  Loads loads_;
  Probes probes_;
  double step_;
  double damping_;
  State state_;
  State stage_;
  State rate_;
  State change_;
  double work_ = 0.0;
  double dissipated_ = 0.0;
  std::vector<Point> values_;
};

}  // namespace

std::unique_ptr<Integrator> make_runge_kutta(Start start) {
  return std::make_unique<RungeKutta>(std::move(start));
}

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

}  // namespace dualdyn
