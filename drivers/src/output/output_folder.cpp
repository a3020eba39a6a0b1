#include "output/output_folder.hpp"

#include <algorithm>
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

}  // namespace

void prepare_output_folder(const OutputOptions& output, const Console& console,
                           std::optional<std::size_t> kept_frames) {
  if (!output.ranks->leads()) return output.ranks->check_failures();
  const fs::path& folder = output.folder;
  fs::create_directories(folder);
  std::vector<fs::path> moved{"summary.json"};
  std::vector<fs::path> copied;
  for (const char* table : {"probes.csv", "energy.csv", "reactions.csv"})
    (kept_frames ? copied : moved).emplace_back(table);
  std::error_code absent;
  if (!fs::equivalent(output.restart, folder / checkpoint_name, absent))
    moved.emplace_back(checkpoint_name);
  add_frames(folder, "fields", kept_frames.value_or(0), moved);
  add_frames(folder, "modes", 0, moved);
  set_aside(folder, moved, output.overwrite, console, copied);
  output.ranks->check_failures();
}

void set_aside(const fs::path& folder, std::vector<fs::path> moved, bool overwrite,
               const Console& console, std::vector<fs::path> copied) {
  const auto absent = [&](const fs::path& file) { return !fs::is_regular_file(folder / file); };
  for (std::vector<fs::path>* files : {&moved, &copied})
    files->erase(std::remove_if(files->begin(), files->end(), absent), files->end());
  if (overwrite || moved.size() + copied.size() == 0) {
    for (const fs::path& file : moved) fs::remove(folder / file);
    return;
  }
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
