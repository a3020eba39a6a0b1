#include "jobs/job.hpp"

#include <fmt/core.h>

#include <dualdyn/properties.hpp>

#include "formats/vtk_series.hpp"
#include "material.hpp"
#include "process/memory_check.hpp"
#include "run/field_output.hpp"

namespace dualdyn {

Report new_report() {
  return {{"format_version", results_version},
          {"dualdyn_version", DUALDYN_VERSION},
          {"status", "done"}};
}

Case open_case(const Job& job, const Console& console) {
  Case input = read_case(job.file, job.overrides, job.initial, job.text);
  for (const std::string& note : input.notes) console.log << "note: " << note << '\n';
  return input;
}

void leave_out_wave_losses(const char* command, Case& input) {
  if (input.model.absorbing_layers.empty() && !has_attenuation(input.model)) return;
  input.warnings.push_back(
      fmt::format("`{}` leaves out absorbing layers and attenuation: the body is elastic, and ends "
                  "at its sides",
                  command));
  input.model = without_wave_losses(std::move(input.model));
}

void require_one_rank(const Job& job, const char* command) {
  if (job.ranks->alone()) return;
  throw InputError(fmt::format("`{}` cannot be shared by {} ranks; run it without mpirun", command,
                               job.ranks->size()));
}

double frame_memory_bytes(const Case& input) {
  return input.output.fields_every ? FieldOutput::memory_bytes(input.model, input.output) : 0.0;
}

void require_memory(const Case& input, const Communicator& ranks, double extra_bytes) {
  const auto shortfall =
      memory_shortfall({memory_bytes(input.model, input.stepping), extra_bytes}, ranks);
  if (!shortfall) return;
  const InputError reason(
      "geometry.subdivisions",
      "the model needs " + *shortfall + "; use fewer subdivisions or a lower degree");
  throw ResourceError(input.origin.locate(reason).what());
}

OutputOptions output_options(const Job& job, const Case& input, const std::string& command) {
  const std::string suffix = command == "run" ? "" : "-" + command;
  const std::filesystem::path folder =
      job.output.empty() ? std::filesystem::path("results") / (job.file.stem().string() + suffix)
                         : job.output;
  std::vector<std::filesystem::path> inputs = input.record_files;
  inputs.insert(inputs.end(), {input.origin.file, input.origin.geometry_file});
  return {folder,          job.overwrite, job.restart,
          job.ranks,       inputs,        command == "modes" ? "modes" : "fields",
          command == "run"};
}

}  // namespace dualdyn
