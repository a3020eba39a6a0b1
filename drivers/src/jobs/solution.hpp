#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "case/case_file.hpp"
#include "stepping/stepper.hpp"

namespace dualdyn {

/// What a job leaves in memory: the last state of a run, the static one, or the modes. All ranks
/// must make the same calls, inside Communicator::together.
class Solution {
 public:
  // A job fills it in this order.
  Case& keep(Case input) { return input_.emplace(std::move(input)); }
  System& make_system(const Execution& execution);
  Stepper& make_stepper(const Execution& execution);
  /// The time of a mode is its number.
  void add_state(double time, const Field& displacement);

  Index state_count() const { return static_cast<Index>(states_.size()); }

  /// The numbers that a quantity has at a point. Throws InputError if this solution lacks it.
  int width(const std::string& quantity) const;

  /// A row for each position. One outside the body is an InputError if `strict`, and else has NaNs.
  std::vector<double> evaluate(const std::string& quantity, Index state,
                               const std::vector<Point>& positions, bool strict);

  /// The spline coefficients of "displacement" or "velocity".
  Field field(const std::string& quantity, Index state);

  /// Writes the state as the one frame of a series "fields" in the folder.
  void write_frame(const std::filesystem::path& folder, Index state);

  /// Throws InputError if there is no state.
  System& system();
  const Model& model() const { return input_->model; }

 private:
  struct State {
    double time;
    Field displacement;
  };

  const State& state_at(Index state) const;
  double step_behind() const;
  std::vector<Probe> probes_at(const std::vector<Point>& positions, bool strict,
                               std::vector<Index>& rows);

  std::optional<Case> input_;
  std::optional<Stepper> stepper_;
  std::optional<System> system_;  // without a stepper
  std::vector<State> states_;
};

}  // namespace dualdyn
