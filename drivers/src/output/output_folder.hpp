#pragma once

#include <filesystem>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "output/report.hpp"
#include "runtime/communicator.hpp"

namespace dualdyn {

inline constexpr const char* checkpoint_name = "checkpoint.h5";

/// Where a command's results go, and what happens to those that are there.
struct OutputOptions {
  std::filesystem::path folder;
  bool overwrite = false;
  std::filesystem::path restart;  ///< the checkpoint that a run starts from, if any
  std::shared_ptr<const Communicator> ranks;
};

/// Makes the folder. Results that it holds are moved to a folder earlier-N in it, or deleted if the
/// options say to overwrite them. Other files, and the checkpoint to restart from, are left alone.
///
/// A run that is continued keeps its first `kept_frames`. It keeps its tables too, of which copies
/// are set aside. The leader does it, and the other ranks wait.
void prepare_output_folder(const OutputOptions& output, const Console& console,
                           std::optional<std::size_t> kept_frames = {});

/// Does that to those of the files that exist. They are relative to the folder.
void set_aside(const std::filesystem::path& folder, std::vector<std::filesystem::path> moved,
               bool overwrite, const Console& console,
               std::vector<std::filesystem::path> copied = {});

/// Runs `action` and then writes the report as summary.json, also if it fails.
void with_summary(const std::filesystem::path& folder, Report& report,
                  const std::function<void()>& action);

/// The same, of which only the leader writes.
void with_summary(const OutputOptions& output, Report& report, const std::function<void()>& action);

}  // namespace dualdyn
