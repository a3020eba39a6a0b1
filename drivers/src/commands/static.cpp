#include "analysis/static_solution.hpp"
#include "commands/command.hpp"
#include "commands/field_output.hpp"
#include "commands/output_folder.hpp"
#include "stepping/probes.hpp"

namespace dualdyn {

void static_command(const Request& request, const Console& console, Report& report) {
  Case input = open_case(request, console);
  // The solution does not depend on the mass, and the plain dual one is the preconditioner.
  Model& model = input.model;
  model.scheme.mass = Mass::dual;
  model.scheme.corrections = 0;
  model.scheme.precision = Precision::double_precision;
  input.origin.guard([&] {
    require_memory(input, FieldOutput::memory_bytes(model, input.output.field_samples));
    System system(model);
    const Probes probes(model, system.space());
    const double time = input.stepping.end.value_or(0.0);
    const Field displacement = static_solution(model, system, time);
    report_system(input, system, console, report);
    report["time"] = time;

    const Field force = system.algebra().allocate("dualdyn::static_force");
    double twice_energy = 0.0;
    system.stiffness().add(1.0, displacement, force, &twice_energy);
    report["strain_energy"] = twice_energy / 2;
    if (twice_energy == 0.0)
      console.log << "warning: no load acts at t = " << time
                  << "; time.end says when they are taken\n";
    report_error(input, displacement, time, report);
    std::vector<Point> values(probes.size());
    probes.evaluate(displacement, values);
    report["probes"] = Report::object();
    for (std::size_t i = 0; i < values.size(); ++i) {
      report["probes"][model.probes[i].name]["final"] =
          std::vector(values[i].begin(), values[i].begin() + system.space().components());
    }

    const std::filesystem::path folder = prepare_output_folder(request, "-static", console);
    report["output"] = folder.string();
    with_summary(folder, report, [&] {
      FieldOutput(model, input.output.field_samples, folder, "fields").write(time, displacement);
    });
  });
}

}  // namespace dualdyn
