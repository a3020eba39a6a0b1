#pragma once

#include <functional>
#include <memory>
#include <vector>

#include <dualdyn/block.hpp>
#include <dualdyn/error.hpp>
#include <dualdyn/model.hpp>
#include <dualdyn/placement.hpp>
#include <dualdyn/properties.hpp>
#include <dualdyn/time_stepping.hpp>

namespace dualdyn {

/// Steps a model in time. What it calls back must not advance, sample or change it.
class Solver {
 public:
  using Observer = std::function<void(const Sample&)>;
  using Edit = std::function<void(const Field& displacement, const Field& velocity)>;
  using Forces = std::function<void(double time, const ConstField& displacement,
                                    const ConstField& velocity, const Field& force)>;

  /// Does all the set-up. The model is not needed afterwards.
  explicit Solver(const Model& model, const TimeStepping& stepping = {},
                  const Placement& placement = {});

  const Properties& properties() const;
  double step() const;
  Index steps_taken() const;
  double time() const;

  /// What a Field holds. Refines the geometry on each call.
  std::vector<Block> blocks() const;

  /// Takes `steps` steps. The observer sees, in order, each time level that a step starts from; use
  /// sample() for the last. On a GPU or on several ranks the solver may be 256 steps ahead of it.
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

  /// Lets `edit` change both in the solver's own memory, and goes on from there. The change of the
  /// energy counts as work. Fixed entries keep their values, and the copies of a shared point take
  /// that of the first. If this throws, the state is as it was.
  ///
  /// It costs a few steps, and a changed velocity also an iterative solve for its momentum.
  void edit_state(const Edit& edit);

  /// From now on, `forces` adds the host's forces to `force`, which it gets as zeros. It is called
  /// at once, and in each step, stage and sample, so it must not count its calls. With cdm the
  /// velocity is that of half a step earlier. Their work is counted, but not their stiffness: see
  /// that the step is short enough. Not for cdm4.
  ///
  /// A later call replaces them, or with an empty function removes them. The old ones are not
  /// called again: the next step is as if the one function had changed its answer.
  void set_forces(Forces forces);

 private:
  struct Inside;
  std::unique_ptr<Inside, void (*)(Inside*)> inside_;
};

}  // namespace dualdyn
