#pragma once

#include <functional>
#include <memory>

#include <dualdyn/field.hpp>
#include <dualdyn/model.hpp>
#include <dualdyn/properties.hpp>
#include <dualdyn/time_stepping.hpp>

namespace dualdyn {

class Stepper;

/// Steps a model in time. Kokkos must be initialised for as long as it lives.
class Solver {
 public:
  using Observer = std::function<void(const Sample&)>;

  /// Does all the set-up. The model is not needed afterwards.
  explicit Solver(const Model& model, const TimeStepping& stepping = {});
  ~Solver();
  Solver(Solver&& other) noexcept;
  Solver& operator=(Solver&& other) noexcept;

  const Properties& properties() const;
  double step() const;
  Index steps_taken() const;
  double time() const;

  /// Takes `steps` steps. The observer sees, in order, each time level that a step starts from; use
  /// sample() for the last. It must not call the solver, which on a GPU may be 256 steps ahead.
  /// Throws NumericalError if the results stop being finite or run away, or if det F <= 0.
  void advance(Index steps, const Observer& observer = {});

  /// The same up to the level nearest to `time`.
  void advance_to(double time, const Observer& observer = {});

  /// The present time level, always with its energies. Costs a step, and changes nothing.
  Sample sample();

  /// The largest drift so far, relative to the largest energy so far.
  double energy_error() const;

  /// The solver's own memory, which the next step changes.
  ConstField displacement() const;

  /// At the present time level. Costs a step, and is valid until the solver is next used.
  ConstField velocity();

 private:
  std::unique_ptr<Stepper> stepper_;
};

}  // namespace dualdyn
