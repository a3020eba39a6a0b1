#include "commands/command.hpp"

#include <fmt/format.h>

#include <dualdyn/properties.hpp>

#include "process/available_memory.hpp"

namespace dualdyn {
namespace {

std::string plain(const Report& value) {
  if (value.is_string()) return value.get<std::string>();
  if (value.is_number_float()) return fmt::format("{:.9g}", value.get<double>());
  if (!value.is_structured()) return value.dump(-1, ' ', false, Report::error_handler_t::replace);
  std::string text;
  for (const auto& entry : value.items()) {
    const bool inner_list = value.is_object() && entry.value().is_array();
    text += (text.empty() ? "" : "  ") + (value.is_object() ? entry.key() + " " : "") +
            (inner_list ? "[" + plain(entry.value()) + "]" : plain(entry.value()));
  }
  return text;
}

void append_entries(const Report& report, const std::string& prefix, std::string& text) {
  for (const auto& entry : report.items()) {
    if (entry.value().is_object()) {
      append_entries(entry.value(), prefix + entry.key() + ".", text);
    } else if (entry.value().is_array() && !entry.value().empty() && entry.value()[0].is_object()) {
      text += prefix + entry.key() + "\n";
      for (const Report& row : entry.value()) text += "  " + plain(row) + "\n";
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

void require_one_rank(const Request& request, const char* command) {
  if (request.ranks->alone()) return;
  throw InputError(fmt::format("`{}` cannot be shared by {} ranks; run it without mpirun", command,
                               request.ranks->size()));
}

void require_memory(const Case& input, const Communicator& ranks, double extra_bytes) {
  const double needed =
      (memory_bytes(input.model, input.stepping) + extra_bytes) * ranks.share_of_node();
  const double available = available_memory();
  if (needed <= available) return;
  const InputError reason(
      "geometry.subdivisions",
      fmt::format("the model needs about {:.3g} GB of memory{}, but {:.3g} GB are "
                  "available; use fewer subdivisions or a lower degree",
                  needed / 1e9, ranks.alone() ? "" : " on a node", available / 1e9));
  throw ResourceError(input.origin.locate(reason).what());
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
