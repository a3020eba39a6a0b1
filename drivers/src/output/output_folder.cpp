#include "output/output_folder.hpp"

#include <algorithm>
#include <fstream>
#include <vector>

#include <dualdyn/error.hpp>

#include "formats/vtk_series.hpp"
#include "text/output_file.hpp"

namespace dualdyn {
namespace {

namespace fs = std::filesystem;

void add_frames(const fs::path& folder, const std::string& series, std::size_t first,
                std::vector<fs::path>& files) {
  files.emplace_back(series + ".pvd");
  if (!fs::is_directory(folder / series)) return;
  for (const fs::directory_entry& entry : fs::directory_iterator(folder / series)) {
    if (VtkSeries::frame_number(series, entry.path()) >= first)
      files.push_back(series / entry.path().filename());
  }
}

void add_seismograms(const fs::path& folder, std::vector<fs::path>& files) {
  if (!fs::is_directory(folder / seismogram_folder)) return;
  for (const fs::directory_entry& entry : fs::directory_iterator(folder / seismogram_folder)) {
    if (entry.path().extension() == ".sac")
      files.push_back(seismogram_folder / entry.path().filename());
  }
}

/// Whether a file that has the name of a result also begins as dualdyn writes it.
bool is_own_result(const fs::path& file) {
  std::string text(std::size_t{1} << 16, '\0');
  std::ifstream(file, std::ios::binary)
      .read(text.data(), static_cast<std::streamsize>(text.size()));
  const auto has = [&](const char* mark) { return text.find(mark) != std::string::npos; };
  const fs::path name = file.filename();
  if (name == "summary.json") return has("\"format_version\"") && has("\"status\"");
  if (name == checkpoint_name) return has("dualdyn_checkpoint_version");
  if (name.extension() == ".sac" || name.extension() == ".png" || name.extension() == ".gif")
    return has("dualdyn");
  if (name.extension() != ".csv") return has("<VTKFile");
  text.resize(std::min(text.size(), text.find('\n')));
  if (name == "energy.csv") return text.rfind("time,kinetic,strain,work,dissipated,drift", 0) == 0;
  return text.rfind("time", 0) == 0 &&
         (name == "probes.csv" ? text == "time" || (has(".u") && has(".v") && has(".a"))
                               : has(".f"));
}

void refuse_inputs(const OutputOptions& output, const std::vector<fs::path>& results) {
  for (const fs::path& result : results) {
    for (const fs::path& input : output.inputs) {
      std::error_code absent;
      if (!fs::equivalent(input, output.folder / result, absent)) continue;
      throw InputError("--output",
                       "the case reads " + input.string() +
                           ", which has the name of a result in this folder; rename it, "
                           "or choose another folder");
    }
  }
}

/// The results of another command are worth keeping, and their summary with them.
bool are_from_same_command(const OutputOptions& output, const std::vector<fs::path>& results) {
  return std::none_of(results.begin(), results.end(), [&](const fs::path& file) {
    const bool is_table =
        file.extension() == ".csv" || file.extension() == ".sac" || file == checkpoint_name;
    const bool is_other =
        is_table ? !output.has_tables : file.extension() == ".pvd" && file.stem() != output.series;
    return is_other && is_own_result(output.folder / file);
  });
}

}  // namespace

std::unique_ptr<FolderLock> prepare_output_folder(const OutputOptions& output,
                                                  const Console& console,
                                                  std::optional<std::size_t> kept_frames) {
  if (!output.ranks->leads()) {
    output.ranks->check_failures();
    return nullptr;
  }
  const fs::path& folder = output.folder;
  auto lock = std::make_unique<FolderLock>(folder);
  std::vector<fs::path> moved{"summary.json"};
  std::vector<fs::path> copied;
  for (const char* table : {"probes.csv", "energy.csv", "reactions.csv"})
    (kept_frames ? copied : moved).emplace_back(table);
  std::error_code absent;
  if (!fs::equivalent(output.restart, folder / checkpoint_name, absent))
    moved.emplace_back(checkpoint_name);
  add_frames(folder, "fields", kept_frames.value_or(0), moved);
  add_frames(folder, "modes", 0, moved);
  add_seismograms(folder, moved);
  for (const char* picture : {"probes.png", "energy.png", "reactions.png", "fields.png",
                              "fields.gif", "modes.png", "modes.gif"}) {
    if (is_own_result(folder / picture)) moved.emplace_back(picture);
  }
  refuse_inputs(output, moved);
  refuse_inputs(output, copied);
  if (output.overwrite) copied.clear();
  if (output.overwrite && are_from_same_command(output, moved))
    delete_files(folder, moved, [&](const fs::path& file) { return is_own_result(folder / file); });
  set_aside(folder, moved, output.overwrite, console, copied);
  output.ranks->check_failures();
  return lock;
}

void delete_files(const fs::path& folder, std::vector<fs::path>& files,
                  const std::function<bool(const fs::path&)>& is_wanted) {
  const auto deleted = [&](const fs::path& file) {
    return fs::is_regular_file(folder / file) && is_wanted(file) && fs::remove(folder / file);
  };
  files.erase(std::remove_if(files.begin(), files.end(), deleted), files.end());
}

void set_aside(const fs::path& folder, std::vector<fs::path> moved, bool overwrite,
               const Console& console, std::vector<fs::path> copied) {
  const auto absent = [&](const fs::path& file) { return !fs::is_regular_file(folder / file); };
  for (std::vector<fs::path>* files : {&moved, &copied})
    files->erase(std::remove_if(files->begin(), files->end(), absent), files->end());
  if (moved.size() + copied.size() == 0) return;
  fs::path shelf;
  for (int number = 1; shelf.empty() || fs::exists(shelf); ++number) {
    shelf = folder / ("earlier-" + std::to_string(number));
  }
  fs::create_directories(shelf);
  for (const fs::path& file : copied) fs::copy_file(folder / file, shelf / file);
  for (const fs::path& file : moved) {
    fs::create_directories((shelf / file).parent_path());
    fs::rename(folder / file, shelf / file);
  }
  if (overwrite) {
    console.log << "note: --overwrite deletes only what this command wrote; other files with the "
                   "names of results were moved to "
                << shelf.string() << '\n';
    return;
  }
  console.log << (copied.empty() ? "note: moved the earlier results to "
                                 : "note: kept the results from beyond the checkpoint in ")
              << shelf.string() << " (--overwrite deletes them instead)\n";
}

void with_summary(const fs::path& folder, Report& report, const std::function<void()>& action) {
  try {
    action();
  } catch (const ResourceError&) {
    throw;
  } catch (const std::runtime_error& error) {
    report_failure(error.what(), report);
    replace_file(folder / "summary.json", to_json(report));
    throw;
  }
  replace_file(folder / "summary.json", to_json(report));
}

void with_summary(const OutputOptions& output, Report& report,
                  const std::function<void()>& action) {
  const auto on_all = [&] { output.ranks->together(action); };
  if (output.ranks->leads()) return with_summary(output.folder, report, on_all);
  on_all();
}

}  // namespace dualdyn
