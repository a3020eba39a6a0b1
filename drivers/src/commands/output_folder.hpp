#pragma once

#include <filesystem>
#include <functional>
#include <string>
#include <vector>

#include "commands/command.hpp"

namespace dualdyn {

/// Makes the request's output folder; by default results/CASE with the suffix. Results that it
/// holds are moved to a folder earlier-N in it, or deleted if the request says to overwrite them.
/// Other files are left alone.
std::filesystem::path prepare_output_folder(const Request& request, const std::string& suffix,
                                            const Console& console);

/// Does that to those of the files that exist. They are relative to the folder.
void set_aside(const std::filesystem::path& folder, std::vector<std::filesystem::path> files,
               bool overwrite, const Console& console);

/// Runs `action` and then writes the report as summary.json, also if it fails.
void with_summary(const std::filesystem::path& folder, Report& report,
                  const std::function<void()>& action);

}  // namespace dualdyn
