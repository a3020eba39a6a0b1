#include "output/report.hpp"

#include <fmt/format.h>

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
