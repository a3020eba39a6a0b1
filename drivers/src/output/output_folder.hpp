#pragma once

#include <filesystem>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "commands/command.hpp"

namespace dualdyn {

/// The request's; by default results/CASE with the suffix.
std::filesystem::path output_folder(const Request& request, const std::string& suffix);

/// Makes the folder. Results that it holds are moved to a folder earlier-N in it, or deleted if the
/// request says to overwrite them. Other files, and the checkpoint to restart from, are left alone.
///
/// A run that is continued keeps its first `kept_frames`. It keeps its tables too, of which copies
/// are set aside. The leader does it, and the other ranks wait.
void prepare_output_folder(const std::filesystem::path& folder, const Request& request,
                           const Console& console, std::optional<std::size_t> kept_frames = {});

/// Does that to those of the files that exist. They are relative to the folder.
void set_aside(const std::filesystem::path& folder, std::vector<std::filesystem::path> moved,
               bool overwrite, const Console& console,
               std::vector<std::filesystem::path> copied = {});

/// Runs `action` and then writes the report as summary.json, also if it fails.
void with_summary(const std::filesystem::path& folder, Report& report,
                  const std::function<void()>& action);

/// The same, of which only the leader writes.
void with_summary(const std::filesystem::path& folder, const Request& request, Report& report,
                  const std::function<void()>& action);

}  // namespace dualdyn
