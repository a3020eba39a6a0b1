#include "run/run.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include <fmt/core.h>

#include "output/progress_bar.hpp"
#include "process/stop_signals.hpp"
#include "run/seismograms.hpp"

namespace dualdyn {

void Run::Periodic::plan(double from) {
  due = every > 0.0 ? std::max(from, every * std::ceil(from / every)) : HUGE_VAL;
  if (every > 0.0 && !std::isfinite(due)) due = from;
}

Run::Run(const Case& input, Stepper& stepper, OutputOptions output)
    : input_(input),
      stepper_(stepper),
      clock_(stepper.clock()),
      ranks_(stepper.system().ranks()),
      output_(std::move(output)),
      log_(output_.folder, input, stepper.clock().step()),
      frames_{input.output.fields_every.value_or(0.0)},
      checkpoints_{input.output.checkpoint_every.value_or(0.0)} {
  frames_.plan(0.0);
  checkpoints_.plan(clock_.step() / 2);
}

void Run::visit_state(StateVisitor& visit) {
  stepper_.visit_state(visit);
  log_.visit_state(visit);
  visit("frame_interval", frames_.every);
  visit("frame_due", frames_.due);
  std::size_t frames = frame_times_.size();
  visit.whole("frames", frames);
  frame_times_.resize(frames);
  visit("frame_times", frame_times_);
  largest_stress_.visit_state(visit);
}

void Run::restore(const Checkpoint& checkpoint) {
  const double every = frames_.every;
  checkpoint.restore(stepper_.system(), [&](StateVisitor& visit) { visit_state(visit); });
  restarted_at_ = clock_.steps_taken();
  if (input_.steps && *input_.steps < *restarted_at_) {
    throw InputError("time.steps",
                     fmt::format("is {}, but the run has taken {}; it counts from t = 0",
                                 *input_.steps, *restarted_at_));
  }
  stepper_.resume();
  if (std::exchange(frames_.every, every) != every) frames_.plan(clock_.time() - clock_.step() / 2);
  checkpoints_.plan(clock_.time() + clock_.step() / 2);
}

void Run::open_outputs(const Console& console) {
  std::deque<TimeTable>& tables = log_.tables();
  const bool intact = ranks_.leads() && restarted_at_ &&
                      VtkSeries::begins_with(output_.folder, "fields", frame_times_) &&
                      std::all_of(tables.begin(), tables.end(),
                                  [](TimeTable& table) { return table.can_continue(); });
  const bool continued = ranks_.largest(intact ? 1.0 : 0.0) > 0.0;
  if (!continued) frame_times_.clear();
  lock_ = prepare_output_folder(output_, console,
                                continued ? std::optional(frame_times_.size()) : std::nullopt);
  if (restarted_at_) {
    console.log << fmt::format(
        "note: going on from t = {:.9g} (step {}); {}\n", clock_.time(), *restarted_at_,
        continued ? "the tables and fields are continued"
                  : "the folder lacks this run's earlier results, so they begin here");
  }
  for (TimeTable& table : tables) {
    if (ranks_.leads()) table.open(continued);
  }
  if (frames_.every > 0.0 || !frame_times_.empty())
    fields_.emplace(stepper_.system(), input_.output, output_.folder, "fields", frame_times_);
}

Index Run::steps_left() const {
  return input_.steps ? *input_.steps - clock_.steps_taken()
                      : clock_.steps_to(*input_.stepping.end);
}

// Steps go in batches of about a tenth of a second, with all writing between them. A checkpoint
// comes before the outputs of its own level, so that a restart writes those just as they would be.
int Run::finish(const Console& console) {
  std::optional<StopSignals> signals;
  if (console.watcher) {
    console.watcher->end_polling();
  } else {
    signals.emplace();
  }
  const auto own_signal = [&] {
    return signals ? StopSignals::received() : console.watcher->stops() ? SIGINT : 0;
  };
  ProgressBar bar(console);
  const Solver::Observer observer = [&](const Sample& sample) { log_.observe(sample); };
  const double end = input_.steps ? HUGE_VAL : *input_.stepping.end;
  // The tables keep the rows of a batch in memory.
  const auto longest_batch =
      static_cast<Index>(std::clamp(4e6 / log_.bytes_per_step(), 1.0, 16384.0));
  Index batch = 1;
  int signal = 0;
  while (steps_left() > 0) {
    signal = static_cast<int>(ranks_.largest(own_signal()));
    if (signal != 0) break;
    if (checkpoints_.is_due(clock_)) write_checkpoint();
    if (frames_.is_due(clock_)) write_frame();
    const Stopwatch watch;
    stepper_.advance(std::min(batch, steps_left()), observer,
                     std::min({end, frames_.due, checkpoints_.due}));
    const double seconds = ranks_.largest(watch.seconds());
    stepping_seconds_ += seconds;
    if (seconds < 0.05) batch = std::min(2 * batch, longest_batch);
    log_.flush();
    const auto taken = static_cast<double>(clock_.steps_taken() - restarted_at_.value_or(0));
    bar.update(taken / (taken + static_cast<double>(steps_left())),
               fmt::format("t = {:<9.4g} {:.3g} MDOF-steps/s", clock_.time(), rate() / 1e6));
  }

  if (checkpoints_.every > 0.0 || signal != 0) write_checkpoint();
  log_.observe(stepper_.sample(), true);
  if (frames_.every > 0.0) write_frame();
  if (!input_.output.seismograms.empty() && ranks_.leads()) {
    log_.flush();
    write_seismograms(output_.folder, input_,
                      clock_.step() * static_cast<double>(input_.output.probe_steps));
  }
  return signal;
}

void Run::close(Report& report) {
  log_.flush();
  report["step"] = clock_.step();
  if (!stepper_.system().linear()) {
    report["shortest_step"] = clock_.shortest_step();
    report["step_changes"] = clock_.step_changes();
  }
  report["steps"] = clock_.steps_taken();
  if (restarted_at_) report["restarted_at_step"] = *restarted_at_;
  report["time"] = clock_.time();
  report["stepping_seconds"] = stepping_seconds_;
  report["dof_steps_per_second"] = rate();
  report["energy_error"] = stepper_.energy_error();
  log_.add_to(report);
  largest_stress_.add_to(report, space_dimension(input_.model));
}

double Run::output_bytes() const {
  const double span = static_cast<double>(steps_left()) * clock_.step();
  const double frames =
      frames_.every > 0.0 ? 1 + span / std::max(frames_.every, clock_.step()) : 0.0;
  const double checkpoint =
      checkpoints_.every > 0.0 ? 24.0 * static_cast<double>(stepper_.properties().dofs) : 0.0;
  return log_.bytes_per_step() * static_cast<double>(steps_left()) + checkpoint +
         std::ceil(frames) * FieldOutput::frame_bytes(input_.model, input_.output);
}

double Run::rate() const {
  const double work = static_cast<double>(stepper_.properties().dofs) *
                      static_cast<double>(clock_.steps_taken() - restarted_at_.value_or(0));
  return stepping_seconds_ > 0.0 ? work / stepping_seconds_ : 0.0;
}

void Run::write_checkpoint() {
  dualdyn::write_checkpoint(output_.folder / checkpoint_name, input_.identity, stepper_.system(),
                            [&](StateVisitor& visit) { visit_state(visit); });
  checkpoints_.plan(clock_.time() + clock_.step() / 2);
}

void Run::write_frame() {
  const ConstField velocity = stepper_.velocity();
  const Motion ground = log_.ground().at(clock_.time());
  fields_->write(clock_.time(), stepper_.displacement(), velocity,
                 log_.ground().moves() ? &ground : nullptr, clock_.level().behind,
                 &largest_stress_);
  frame_times_ = fields_->times();
  frames_.plan(clock_.time() + clock_.step() / 2);
}

}  // namespace dualdyn
