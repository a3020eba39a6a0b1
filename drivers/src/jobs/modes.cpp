#include "analysis/modes.hpp"

#include "analysis/effective_masses.hpp"
#include "jobs/reports.hpp"
#include "jobs/solution.hpp"
#include "output/output_folder.hpp"
#include "output/progress_bar.hpp"
#include "process/available_memory.hpp"
#include "run/field_output.hpp"
#include "stepping/properties.hpp"
#include "validation.hpp"

namespace dualdyn {
namespace {

void require_room_for_count(const Case& input, double dofs, Index count) {
  if (static_cast<double>(count) > dofs)
    throw InputError("--count",
                     message("is ", count, ", but the model has only ", dofs, " unknowns"));
  const double needed = memory_bytes(input.model, input.stepping) + modes_memory_bytes(dofs, count);
  if (needed <= available_memory()) return;
  throw ResourceError(message("--count: ", count, " modes need about ", std::setprecision(3),
                              needed / 1e9, " GB of memory, but ", available_memory() / 1e9,
                              " GB are available; ask for fewer"));
}

}  // namespace

void modes_job(const Job& job, const Console& console, Report& report, Solution& solution) {
  require_one_rank(job, "modes");
  Case& input = solution.keep(open_case(job, console));
  leave_out_wave_losses("modes", input);
  input.model.scheme.precision = Precision::double_precision;  // the search needs it
  const bool was_linear = is_linear(input.model);
  if (!was_linear)
    console.log << "note: these are the modes of small motions about the undeformed state\n";
  for (Material& material : input.model.materials) material = linearised(material);
  if (!std::exchange(input.model.contacts, {}).empty())
    input.warnings.emplace_back("`modes` leaves out contact: the body touches no obstacle");
  const Model& model = input.model;
  input.origin.guard([&] {
    const double dofs = control_point_count(model) * component_count(model);
    require_memory(input, *job.ranks, modes_memory_bytes(dofs, 1));
    require_room_for_count(input, dofs, job.count);
    System& system = solution.make_system(execution_for(job, console));
    const Properties properties = find_properties(model, system, input.stepping.integrator);
    report_model(input, properties, *job.ranks, console, report);
    report["linear"] = was_linear;
    // That of the properties may be without the correction of the mass.
    const auto omega_max =
        system.curved_mass() ? std::nullopt : std::optional(properties.omega_max);
    std::vector<Mode> modes = [&] {
      ProgressBar bar(console);
      return lowest_modes(system, job.count, omega_max,
                          [&](double done) { bar.update(done, "modes"); });
    }();
    double error = 0.0;
    for (const Mode& mode : modes) {
      error = std::max(error, mode.error);
      report["omega"].push_back(mode.omega);
      report["frequency"].push_back(mode.omega / (2 * std::acos(-1.0)));
      if (!system.inverse_mass().symmetric()) report["growth"].push_back(mode.growth);
    }
    for (const Point& mass : effective_masses(system, modes))
      report["effective_mass"].push_back(
          std::vector(mass.data(), mass.data() + component_count(model)));
    report["solver_error"] = error;
    if (error > 1e-4) {
      warn(message(
               "round-off leaves an error of about ", std::setprecision(2), error,
               " in the lowest frequencies: the body is very slender, or some element very small"),
           console, report);
    }

    const OutputOptions output = output_options(job, input, "modes");
    const auto lock = prepare_output_folder(output, console);
    report["output"] = output.folder.string();
    with_summary(output, report, [&] {
      FieldOutput shapes(system, input.output, output.folder, "modes");
      for (std::size_t i = 0; i < modes.size(); ++i) {
        shapes.write(static_cast<double>(i + 1), modes[i].shape);
        solution.add_state(static_cast<double>(i + 1), modes[i].shape);
      }
    });
  });
}

}  // namespace dualdyn
