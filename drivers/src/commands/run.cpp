#include <algorithm>
#include <cmath>
#include <optional>

#include <fmt/core.h>

#include <dualdyn/solver.hpp>

#include "commands/command.hpp"
#include "commands/field_output.hpp"
#include "commands/output_folder.hpp"
#include "commands/progress_bar.hpp"
#include "commands/run_log.hpp"

namespace dualdyn {
namespace {

/// Steps a solver to the end, with its outputs.
class Run {
 public:
  Run(const Case& input, Solver& solver, const std::filesystem::path& folder)
      : input_(input),
        solver_(solver),
        steps_(input.steps ? *input.steps : std::llround(*input.stepping.end / solver.step())),
        log_(folder, input.model.probes, solver.properties().components, input.output.probe_steps) {
    if (input.output.fields_every)
      fields_.emplace(input.model, input.output.field_samples, folder, "fields");
  }

  /// Steps go in batches of about a tenth of a second, with all writing between them.
  void finish(const Console& console) {
    ProgressBar bar(console.log, console.is_terminal);
    const Solver::Observer observer = [&](const Sample& sample) { log_.observe(sample); };
    Index batch = 1;
    while (solver_.steps_taken() < steps_) {
      if (fields_ && solver_.steps_taken() == next_frame_) write_frame();
      const Index stop = fields_ ? std::min(next_frame_, steps_) : steps_;
      const Stopwatch watch;
      solver_.advance(std::min(batch, stop - solver_.steps_taken()), observer);
      const double seconds = watch.seconds();
      stepping_seconds_ += seconds;
      if (seconds < 0.05) batch = std::min<Index>(2 * batch, 16384);
      log_.flush();
      bar.update(static_cast<double>(solver_.steps_taken()) / static_cast<double>(steps_),
                 fmt::format("t = {:<9.4g} {:.3g} MDOF-steps/s", solver_.time(), rate() / 1e6));
    }
    log_.observe(solver_.sample(), true);
    if (fields_) write_frame();
  }

  /// Also after a failure.
  void close(Report& report) {
    log_.flush();
    report["step"] = solver_.step();
    report["steps"] = solver_.steps_taken();
    report["time"] = solver_.time();
    report["stepping_seconds"] = stepping_seconds_;
    report["dof_steps_per_second"] = rate();
    report["energy_error"] = solver_.energy_error();
    report["probes"] = log_.probe_report();
  }

 private:
  double rate() const {
    const double work =
        static_cast<double>(solver_.properties().dofs) * static_cast<double>(solver_.steps_taken());
    return stepping_seconds_ > 0.0 ? work / stepping_seconds_ : 0.0;
  }

  /// Frames fall on the steps nearest to the multiples of the interval.
  void write_frame() {
    const ConstField velocity = solver_.velocity();
    fields_->write(solver_.time(), solver_.displacement(), velocity);
    const double interval = std::max(1.0, *input_.output.fields_every / solver_.step());
    const double due = interval * static_cast<double>(++frames_);
    next_frame_ = std::max<Index>(solver_.steps_taken() + 1, std::llround(std::min(due, 1e18)));
  }

  const Case& input_;
  Solver& solver_;
  Index steps_;
  RunLog log_;
  std::optional<FieldOutput> fields_;
  Index frames_ = 0;
  Index next_frame_ = 0;
  double stepping_seconds_ = 0.0;
};

}  // namespace

void run_command(const Request& request, const Console& console, Report& report) {
  const Stopwatch setup;
  const Case input = open_case(request, console);
  input.origin.guard([&] {
    if (!input.steps && !input.stepping.end)
      throw InputError("time", "a run needs `end` or `steps`");
    require_memory(input, input.output.fields_every
                              ? FieldOutput::memory_bytes(input.model, input.output.field_samples)
                              : 0.0);
    Solver solver(input.model, input.stepping);
    report_model(input, solver.properties(), console, report);
    report["setup_seconds"] = setup.seconds();

    const std::filesystem::path folder = prepare_output_folder(request, "", console);
    report["output"] = folder.string();
    Run run(input, solver, folder);
    with_summary(folder, report, [&] {
      try {
        run.finish(console);
      } catch (const NumericalError&) {
        run.close(report);
        throw;
      }
      run.close(report);
      report_error(input, solver.displacement(), solver.time(), report);
    });
  });
}

}  // namespace dualdyn
