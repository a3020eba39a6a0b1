#include "analysis/static_solution.hpp"
#include "commands/command.hpp"

#include "commands/reports.hpp"
#include "fields/sparse_functionals.hpp"
#include "output/output_folder.hpp"
#include "run/field_output.hpp"
#include "stepping/properties.hpp"

namespace dualdyn {

void static_command(const Request& request, const Console& console, Report& report) {
  Case input = open_case(request, console);
  // The solution does not depend on the mass, and the plain dual one is the preconditioner.
  Model& model = input.model;
  model.scheme.mass = Mass::dual;
  model.scheme.corrections = 0;
  model.scheme.end_masses = false;
  model.scheme.precision = Precision::double_precision;
  input.origin.guard([&] {
    require_memory(input, *request.ranks,
                   FieldOutput::memory_bytes(model, input.output.field_samples));
    System system(model, execution_for(request));
    const SparseFunctionals probes = probe_functionals(system.executor(), system.domain(), model);
    const double time = input.stepping.end.value_or(0.0);
    const StaticSolution solution = static_solution(model, system, time);
    const Field& displacement = solution.displacement;
    report_model(input, find_properties(model, system, input.stepping.integrator), *request.ranks,
                 console, report);
    report["time"] = time;
    report["strain_energy"] = solution.strain_energy;
    if (system.algebra().square(displacement) == 0.0)
      console.log << "warning: no load acts at t = " << time
                  << "; time.end says when they are taken\n";
    report_error(input, system, displacement, time, report);
    const auto part = [components = system.domain().components()](const std::vector<double>& all,
                                                                  std::size_t i) {
      return std::vector(all.data() + i * components, all.data() + (i + 1) * components);
    };
    const std::vector<double> values = probes.read(displacement);
    report["probes"] = Report::object();
    for (std::size_t i = 0; i < model.probes.size(); ++i)
      report["probes"][model.probes[i].name]["final"] = part(values, i);
    for (std::size_t i = 0; i < model.prescribed_motions.size(); ++i)
      report["reactions"][model.prescribed_motions[i].name]["final"] = part(solution.reactions, i);

    const OutputOptions output = output_options(request, input, "static");
    const auto lock = prepare_output_folder(output, console);
    report["output"] = output.folder.string();
    with_summary(output, report, [&] {
      FieldOutput(system, input.output.field_samples, output.folder, "fields")
          .write(time, displacement);
    });
  });
}

}  // namespace dualdyn
