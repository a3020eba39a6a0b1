#pragma once

#include <filesystem>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "output/folder_lock.hpp"
#include "output/report.hpp"
#include "runtime/communicator.hpp"

namespace dualdyn {

inline constexpr const char* checkpoint_name = "checkpoint.h5";
inline constexpr const char* seismogram_folder = "seismograms";

/// Where a command's results go, and what happens to those that are there.
struct OutputOptions {
  std::filesystem::path folder;
  bool overwrite = false;
  std::filesystem::path restart;  ///< the checkpoint that a run starts from, if any
  std::shared_ptr<const Communicator> ranks;
  std::vector<std::filesystem::path> inputs;  ///< the files that the case reads
  std::string series;                         ///< the name of the command's frames
  bool has_tables = false;                    ///< whether it writes tables and checkpoints
};

/// Makes the folder and locks it. Results that it holds are moved to a folder earlier-N in it. If
/// the options say to overwrite, those that the same command wrote are deleted instead. Other
/// files, and the checkpoint to restart from, are left alone. Throws InputError if an input stands
/// in the place of a result.
///
/// A run that is continued keeps its first `kept_frames`. It keeps its tables too, of which copies
/// are set aside. The leader does it and gets the lock, and the other ranks wait.
[[nodiscard]] std::unique_ptr<FolderLock> prepare_output_folder(
    const OutputOptions& output, const Console& console,
    std::optional<std::size_t> kept_frames = {});

/// Moves those of the files that exist to a new folder earlier-N. They are relative to the folder.
void set_aside(const std::filesystem::path& folder, std::vector<std::filesystem::path> moved,
               bool overwrite, const Console& console,
               std::vector<std::filesystem::path> copied = {});

/// Deletes those of the files that exist and are wanted so, and takes them off the list.
void delete_files(const std::filesystem::path& folder, std::vector<std::filesystem::path>& files,
                  const std::function<bool(const std::filesystem::path&)>& is_wanted);

/// Runs `action` and then writes the report as summary.json, also if it fails.
void with_summary(const std::filesystem::path& folder, Report& report,
                  const std::function<void()>& action);

/// The same, of which only the leader writes.
void with_summary(const OutputOptions& output, Report& report, const std::function<void()>& action);

}  // namespace dualdyn
