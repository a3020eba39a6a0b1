#include "run/run.hpp"

#include <algorithm>
#include <optional>

#include <fmt/core.h>

#include "commands/command.hpp"
#include "commands/reports.hpp"
#include "output/output_folder.hpp"
#include "process/stopwatch.hpp"
#include "system/variable_states.hpp"
#include "validation.hpp"

namespace dualdyn {
namespace {

bool is_at_rest(const Model& model) {
  const auto moves = [](const PrescribedMotion& motion) { return !motion.terms.empty(); };
  const auto pushes = [](const Contact& contact) {
    return contact.displacement[0] || contact.displacement[1] || contact.displacement[2];
  };
  return model.loads.empty() && model.ground_motions.empty() &&
         std::none_of(model.contacts.begin(), model.contacts.end(), pushes) &&
         is_zero(model.initial.displacement) && is_zero(model.initial.velocity) &&
         std::none_of(model.prescribed_motions.begin(), model.prescribed_motions.end(), moves);
}

void warn_of_long_run(const Run& run, const Console& console, Report& report) {
  const auto steps = static_cast<double>(run.steps_left());
  if (steps < 1e8 && run.table_bytes() < 1e10) return;
  warn(fmt::format("the run has {:.3g} steps, and its tables will take about {:.3g} GB; check the "
                   "units of time.end and of the material, or raise output.probe_steps and "
                   "output.energy_steps",
                   steps, run.table_bytes() / 1e9),
       console, report);
}

}  // namespace

void run_command(const Request& request, const Console& console, Report& report) {
  const Stopwatch setup;
  const Case input = open_case(request, console);
  input.origin.guard([&] {
    if (!input.steps && !input.stepping.end)
      throw InputError("time", "a run needs `end` or `steps`");
    std::optional<Checkpoint> checkpoint;
    if (!request.restart.empty()) checkpoint.emplace(request.restart, input.identity);
    require_memory(
        input, *request.ranks,
        input.output.fields_every ? FieldOutput::memory_bytes(input.model, input.output) : 0.0);
    Stepper stepper(input.model, input.stepping, execution_for(request));
    const OutputOptions output = output_options(request, input, "run");
    Run run(input, stepper, output);
    if (checkpoint) run.restore(*checkpoint);
    checkpoint.reset();
    report_model(input, stepper.properties(), *request.ranks, console, report);
    if (is_at_rest(input.model))
      warn("nothing moves: the case has no load, ground motion, prescribed or initial motion",
           console, report);
    for (const std::string& warning : input.run_warnings) warn(warning, console, report);
    warn_of_long_run(run, console, report);
    report["setup_seconds"] = setup.seconds();

    run.open_outputs(console);
    report["output"] = output.folder.string();
    with_summary(output, report, [&] {
      try {
        if (const int signal = run.finish(console)) {
          report["status"] = "stopped";
          report["signal"] = signal;
          console.log << "note: stopped by a signal; go on with --restart "
                      << (output.folder / checkpoint_name).string() << '\n';
        }
      } catch (const NumericalError&) {
        run.close(report);
        throw;
      }
      run.close(report);
      if ((!stepper.system().linear() || !input.model.contacts.empty()) &&
          stepper.energy_error() > 0.01) {
        warn(fmt::format("the energy is off by {:.2g} %; shorten time.step, or apply the loads "
                         "less suddenly",
                         100 * stepper.energy_error()),
             console, report);
      }
      if (const auto pressure = high_pressure_warning(stepper.system()))
        warn(*pressure, console, report);
      if (run.largest_penetration() > 0.25) {
        warn(fmt::format("the body has entered an obstacle by {:.2g} times the thickness of an "
                         "element; raise the contact's stiffness_factor, or check its sides",
                         run.largest_penetration()),
             console, report);
      }
      if (run.largest_strain_energy() == 0.0 && !is_at_rest(input.model) &&
          stepper.clock().steps_taken() > 0 &&
          stepper.system().algebra().square(stepper.displacement()) == 0.0) {
        warn("nothing has moved: the loads are zero up to the last step, or act only on supports",
             console, report);
      }
      warn_of_large_strain(input.model, run.largest_strain_energy(), console, report);
      report_error(input, stepper.system(), stepper.displacement(), stepper.clock().time(), console,
                   report);
    });
  });
}

}  // namespace dualdyn
