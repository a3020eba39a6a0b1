#pragma once

#include "process/stopwatch.hpp"
#include "stepping/stepper.hpp"
#include "timing/machine_limits.hpp"

namespace dualdyn {

/// A model that is set up for timing, with its whole step and its two kernels. Each action ends
/// only when the device has.
class TimedModel {
 public:
  /// As in a run, one step of each batch finds the energies. A GPU needs more between two waits.
  static constexpr Index steps_per_batch = separate_memory ? 50 : TimeStepping{}.energy_interval;

  explicit TimedModel(const Model& model, const TimeStepping& stepping = {})
      : stepper_(model, stepping), setup_seconds_(setup_.seconds()) {
    run_steps();
    // The process's own memory says nothing of a GPU's.
    bytes_ = (separate_memory ? std::nullopt : memory_.peak_bytes())
                 .value_or(memory_bytes(model, stepping));
    in_ = system().algebra().allocate("dualdyn::bench_in");
    out_ = system().algebra().allocate("dualdyn::bench_out");
    system().algebra().set_random(1, in_);
    // Strains of about a hundredth, as a nonlinear solid needs them.
    system().algebra().scale(0.01 / properties().omega_max, in_);
  }

  System& system() { return stepper_.system(); }
  const Properties& properties() const { return stepper_.properties(); }
  double dofs() const { return static_cast<double>(stepper_.properties().dofs); }
  double setup_seconds() const { return setup_seconds_; }
  double bytes_per_dof() const { return bytes_ / dofs(); }

  void run_steps() { stepper_.advance(steps_per_batch); }

  void run_force() {
    system().stiffness().add(1.0, in_, out_, {});
    system().executor().space().fence();
  }

  void run_mass() {
    system().uncorrected_mass().add(1.0, in_, out_, nullptr);
    system().executor().space().fence();
  }

 private:
  MemoryWatch memory_;
  Stopwatch setup_;
  Stepper stepper_;
  double setup_seconds_;
  double bytes_ = 0.0;
  Field in_;
  Field out_;
};

}  // namespace dualdyn
