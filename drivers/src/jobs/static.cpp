#include "statics/static_solution.hpp"

#include "fields/sparse_functionals.hpp"
#include "jobs/reports.hpp"
#include "jobs/run_advice.hpp"
#include "jobs/solution.hpp"
#include "narrow_features.hpp"
#include "output/output_folder.hpp"
#include "run/field_output.hpp"
#include "stepping/properties.hpp"
#include "system/reaction_moments.hpp"

namespace dualdyn {

void static_job(const Job& job, const Console& console, Report& report, Solution& solution) {
  Case& input = solution.keep(open_case(job, console));
  leave_out_wave_losses("static", input);
  Model& model = input.model;
  model = with_static_scheme(model);
  input.origin.guard([&] {
    require_memory(input, *job.ranks, FieldOutput::memory_bytes(model, input.output));
    const Execution execution = execution_for(job, console);
    System& system = solution.make_system(execution);
    const SparseFunctionals probes =
        probe_functionals(system.executor(), system.domain(), model.probes);
    const double time = input.stepping.end.value_or(0.0);
    const StaticSolution found = static_solution(model, system, time, execution);
    const Field& displacement = found.displacement;
    report_model(input, find_properties(model, system, input.stepping.integrator), *job.ranks,
                 console, report);
    for (std::size_t i = 0; i < model.loads.size(); ++i) {
      if (!model.loads[i].moves()) continue;
      if (const auto thin = thin_load_warning(model, system.domain(), i, time))
        warn(*thin, console, report);
    }
    report["time"] = time;
    report["strain_energy"] = found.strain_energy;
    if (found.error) report["solver_error"] = *found.error;
    if (found.error > 1e-4) {
      warn(message("round-off leaves an error of about ", std::setprecision(2), *found.error,
                   " in the solution: the body is very slender, or some element very small"),
           console, report);
    }
    if (system.algebra().square(displacement) == 0.0)
      warn(message("no load acts at t = ", time, "; time.end says when they are taken"), console,
           report);
    if (found.is_unstable) {
      warn(
          "this equilibrium is unstable, so the body would buckle; add a small load that shows it "
          "the way",
          console, report);
    }
    if (const auto turned = is_shell(model) ? rotation_warning(system, displacement) : std::nullopt)
      warn(*turned, console, report);
    warn_of_large_strain(model, found.strain_energy, console, report);
    report_error(input, system, displacement, time, console, report);
    const auto part = [components = system.domain().components()](const std::vector<double>& all,
                                                                  std::size_t i) {
      return std::vector(all.data() + i * components, all.data() + (i + 1) * components);
    };
    const std::vector<double> values = probes.read(displacement);
    report["probes"] = Report::object();
    for (std::size_t i = 0; i < model.probes.size(); ++i)
      report["probes"][model.probes[i].name]["final"] = part(values, i);
    report_final_stresses(model, system, displacement, report);
    for (std::size_t i = 0; i < model.prescribed_motions.size(); ++i) {
      Report& entry = report["reactions"][model.prescribed_motions[i].name];
      entry["final"] = part(found.reactions, i);
      const Point& moment = found.moments[i];
      if (has_moment(model, model.prescribed_motions[i]))
        entry["moment"]["final"] = std::vector(moment.end() - moment_axes(model), moment.end());
    }
    if (input.stepping.reaction_moments) warn_of_unknown_moments(model, console, report);
    solution.add_state(time, displacement);

    const OutputOptions output = output_options(job, input, "static");
    const auto lock = prepare_output_folder(output, console);
    report["output"] = output.folder.string();
    with_summary(output, report, [&] {
      LargestStress largest;
      FieldOutput(system, input.output, output.folder, "fields")
          .write(time, displacement, {}, nullptr, HUGE_VAL, &largest);
      largest.add_to(report, space_dimension(model));
    });
  });
}

}  // namespace dualdyn
