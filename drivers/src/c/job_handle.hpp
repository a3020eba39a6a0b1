#pragma once

#include <filesystem>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "bulk_field.hpp"
#include "c/arguments.hpp"
#include "case/names.hpp"

namespace dualdyn::c {
struct Outcome;
}

struct dualdyn_job {  // NOLINT(readability-identifier-naming): dualdyn.h names it
  std::filesystem::path file;
  std::optional<std::string> text{};
  std::vector<std::string> overrides{};
  std::shared_ptr<const dualdyn::BulkField> displacement{};
  std::shared_ptr<const dualdyn::BulkField> velocity{};
  std::filesystem::path output{};
  std::filesystem::path restart{};
  bool overwrite = false;
  dualdyn::Index count = 6;
  std::optional<int> communicator{};
  std::shared_ptr<dualdyn::c::Outcome> outcome{};  ///< of the last execution
};
