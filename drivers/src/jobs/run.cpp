#include "run/run.hpp"

#include <optional>

#include <fmt/core.h>

#include "jobs/job.hpp"
#include "jobs/reports.hpp"
#include "jobs/run_advice.hpp"
#include "jobs/solution.hpp"
#include "output/output_folder.hpp"
#include "process/stopwatch.hpp"

namespace dualdyn {
namespace {

void warn_of_long_run(const Run& run, const Console& console, Report& report) {
  const auto steps = static_cast<double>(run.steps_left());
  if (steps < 1e8 && run.output_bytes() < 1e10) {
    if (run.output_bytes() < 2e8) return;
    console.log << fmt::format(
        "note: the results will take about {:.2g} GB; output.fields_every, field_samples and "
        "probe_steps set that\n",
        run.output_bytes() / 1e9);
    return;
  }
  warn(fmt::format("the run has {:.3g} steps, and its results will take about {:.3g} GB; check the "
                   "units of time.end and of the material, or raise output.probe_steps, "
                   "output.energy_steps and output.fields_every",
                   steps, run.output_bytes() / 1e9),
       console, report);
}

}  // namespace

void run_job(const Job& job, const Console& console, Report& report, Solution& solution) {
  const Stopwatch setup;
  const Case& input = solution.keep(open_case(job, console));
  input.origin.guard([&] {
    if (!input.steps && !input.stepping.end)
      throw InputError("time", "a run needs `end` or `steps`");
    std::optional<Checkpoint> checkpoint;
    if (!job.restart.empty()) checkpoint.emplace(job.restart, input.identity);
    require_memory(input, *job.ranks, frame_memory_bytes(input));
    Stepper& stepper = solution.make_stepper(execution_for(job, console));
    const OutputOptions output = output_options(job, input, "run");
    Run run(input, stepper, output);
    if (checkpoint) run.restore(*checkpoint);
    checkpoint.reset();
    report_model(input, stepper.properties(), *job.ranks, console, report);
    if (is_at_rest(input.model))
      warn("nothing moves: the case has no load, ground motion, prescribed or initial motion",
           console, report);
    for (const std::string& warning : input.run_warnings) warn(warning, console, report);
    if (input.stepping.reaction_moments) warn_of_unknown_moments(input.model, console, report);
    warn_of_long_run(run, console, report);
    report["setup_seconds"] = setup.seconds();

    run.open_outputs(console);
    report["output"] = output.folder.string();
    with_summary(output, report, [&] {
      try {
        if (const int signal = run.finish(console)) {
          report["status"] = "stopped";
          report["signal"] = signal;
          if (!console.watcher) {
            console.log << "note: stopped by a signal; go on with --restart "
                        << (output.folder / checkpoint_name).string() << '\n';
          }
        }
      } catch (const NumericalError&) {
        run.close(report);
        throw;
      }
      run.close(report);
      solution.add_state(stepper.clock().time(), stepper.displacement());
      if (!has_probe_stresses(input.model) && !input.stepping.probe_stresses)
        report_final_stresses(input.model, stepper.system(), stepper.displacement(), report);
      for (const std::string& warning : warnings_after(input.model, stepper, run))
        warn(warning, console, report);
      warn_of_large_strain(input.model, run.largest_strain_energy(), console, report);
      report_error(input, stepper.system(), stepper.displacement(), stepper.clock().time(), console,
                   report);
    });
  });
}

}  // namespace dualdyn
