#pragma once

#include <filesystem>
#include <memory>
#include <optional>
#include <vector>

#include "output/output_folder.hpp"
#include "run/checkpoint.hpp"
#include "run/field_output.hpp"
#include "run/run_log.hpp"
#include "stepping/stepper.hpp"

namespace dualdyn {

/// Steps a model to the end, with its outputs. What it is given must outlive it. All ranks keep
/// the same log, and the leader writes it.
class Run {
 public:
  /// Touches no file yet.
  Run(const Case& input, Stepper& stepper, OutputOptions output);

  /// Takes over a checkpoint's state. Throws InputError if the case ends before that.
  void restore(const Checkpoint& checkpoint);

  /// Sets aside what the folder holds of other runs, or of this one beyond the checkpoint.
  void open_outputs(const Console& console);

  /// Returns the signal that stopped it, or 0.
  int finish(const Console& console);

  /// Also after a failure.
  void close(Report& report);

  Index steps_left() const;

  /// What the results will still grow by, roughly.
  double output_bytes() const;

  double largest_strain_energy() const { return log_.largest_strain_energy(); }
  double largest_penetration() const { return log_.largest_penetration(); }

 private:
  /// Something that is done at the levels nearest to the multiples of an interval.
  struct Periodic {
    double every = 0.0;  ///< 0 for never
    double due = HUGE_VAL;

    void plan(double from);
    bool is_due(const Clock& clock) const { return clock.time() + clock.step() / 2 > due; }
  };

  double rate() const;
  void visit_state(StateVisitor& visit);
  void write_checkpoint();
  void write_frame();

  const Case& input_;
  Stepper& stepper_;
  const Clock& clock_;
  const Communicator& ranks_;
  OutputOptions output_;
  std::unique_ptr<FolderLock> lock_;
  RunLog log_;
  std::optional<FieldOutput> fields_;
  std::vector<double> frame_times_;
  LargestStress largest_stress_;
  Periodic frames_;
  Periodic checkpoints_;
  std::optional<Index> restarted_at_;
  double stepping_seconds_ = 0.0;
};

}  // namespace dualdyn
