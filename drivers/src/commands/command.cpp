#include "commands/command.hpp"

#include <fmt/format.h>

#include "commands/available_memory.hpp"
#include "geometry.hpp"
#include "runtime/kokkos_scope.hpp"
#include "runtime/parallel.hpp"

namespace dualdyn {
namespace {

std::string plain(const Report& value) {
  if (value.is_string()) return value.get<std::string>();
  if (value.is_number_float()) return fmt::format("{:.9g}", value.get<double>());
  if (!value.is_array()) return value.dump(-1, ' ', false, Report::error_handler_t::replace);
  std::string text;
  for (const Report& entry : value) text += (text.empty() ? "" : "  ") + plain(entry);
  return text;
}

void append_entries(const Report& report, const std::string& prefix, std::string& text) {
  for (const auto& entry : report.items()) {
    if (entry.value().is_object()) {
      append_entries(entry.value(), prefix + entry.key() + ".", text);
    } else {
      text += fmt::format("{:<24} {}\n", prefix + entry.key(), plain(entry.value()));
    }
  }
}

}  // namespace

Case open_case(const Request& request, const Console& console) {
  Case input = read_case(request.file, request.overrides);
  for (const std::string& note : input.notes) console.log << "note: " << note << '\n';
  return input;
}

void require_memory(const Case& input, double extra_bytes) {
  const double needed = memory_bytes(input.model, input.stepping) + extra_bytes;
  const double available = available_memory();
  if (needed <= available) return;
  const InputError reason(
      "geometry.subdivisions",
      fmt::format("the model needs about {:.3g} GB of memory, but {:.3g} GB are "
                  "available; use fewer subdivisions or a lower degree",
                  needed / 1e9, available / 1e9));
  throw ResourceError(input.origin.locate(reason).what());
}

void report_geometry(const std::vector<Patch>& patches, Report& report) {
  double volume = 0.0;
  for (const Patch& patch : patches) volume += measure(patch);
  report["dimension"] = patches.front().dimension();
  report["patches"] = patches.size();
  report["volume"] = volume;
}

void report_model(const Case& input, const Properties& properties, const Console& console,
                  Report& report) {
  for (const std::string& warning : properties.warnings) {
    console.log << "warning: " << warning << '\n';
    report["warnings"].push_back(warning);
  }
  report_geometry(input.model.patches, report);
  report["dofs"] = properties.dofs;
  report["free_dofs"] = properties.free_dofs;
  report["mass"] = properties.mass;
  report["omega_max"] = properties.omega_max;
  report["critical_step"] = properties.critical_step;
  report["memory_bytes"] = static_cast<Index>(memory_bytes(input.model, input.stepping));
  report["backend"] = backend_name();
  report["threads"] = worker_count();
  report["ranks"] = 1;
  report["kernel"] = properties.kernel;
  report["precision"] = properties.precision;
}

void report_failure(const std::string& reason, Report& report) {
  report["status"] = "failed";
  report["error"] = reason;
}

std::string to_json(const Report& report) {
  return report.dump(2, ' ', false, Report::error_handler_t::replace) + "\n";
}

std::string to_text(const Report& report) {
  Report shown = report;
  for (const char* key : {"format_version", "dualdyn_version", "status", "warnings", "runs"})
    shown.erase(key);
  std::string text;
  append_entries(shown, "", text);
  return text;
}

}  // namespace dualdyn
