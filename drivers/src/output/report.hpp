#pragma once

#include <memory>
#include <ostream>
#include <string>

#include <nlohmann/json.hpp>

#include "output/watcher.hpp"

namespace dualdyn {

/// The results of a command, by name and in the order in which they are shown.
using Report = nlohmann::ordered_json;

/// Where a command tells the user how it is going.
struct Console {
  std::ostream& log;
  bool is_terminal = false;
  std::shared_ptr<Watcher> watcher{};  ///< null on the command line
};

void report_failure(const std::string& reason, Report& report);

/// The report as summary.json holds it.
std::string to_json(const Report& report);

/// One entry a line.
std::string to_text(const Report& report);

}  // namespace dualdyn
