#include "commands/output_folder.hpp"

#include <algorithm>
#include <vector>

#include "text/output_file.hpp"

namespace dualdyn {
namespace {

namespace fs = std::filesystem;

/// Relative to the folder.
std::vector<fs::path> result_files(const fs::path& folder) {
  std::vector<fs::path> found{"summary.json", "probes.csv", "energy.csv"};
  for (const std::string series : {"fields", "modes"}) {
    found.emplace_back(series + ".pvd");
    if (!fs::is_directory(folder / series)) continue;
    for (const fs::directory_entry& entry : fs::directory_iterator(folder / series)) {
      const fs::path name = entry.path().filename();
      if (name.string().rfind(series + "_", 0) == 0 && name.extension() == ".vts")
        found.push_back(series / name);
    }
  }
  return found;
}

}  // namespace

fs::path prepare_output_folder(const Request& request, const std::string& suffix,
                               const Console& console) {
  fs::path folder = request.output.empty()
                        ? fs::path("results") / (request.file.stem().string() + suffix)
                        : request.output;
  fs::create_directories(folder);
  set_aside(folder, result_files(folder), request.overwrite, console);
  return folder;
}

void set_aside(const fs::path& folder, std::vector<fs::path> files, bool overwrite,
               const Console& console) {
  const auto absent = [&](const fs::path& file) { return !fs::is_regular_file(folder / file); };
  files.erase(std::remove_if(files.begin(), files.end(), absent), files.end());
  if (overwrite || files.empty()) {
    for (const fs::path& file : files) fs::remove(folder / file);
    return;
  }
  fs::path shelf;
  for (int number = 1; shelf.empty() || fs::exists(shelf); ++number) {
    shelf = folder / ("earlier-" + std::to_string(number));
  }
  for (const fs::path& file : files) {
    fs::create_directories((shelf / file).parent_path());
    fs::rename(folder / file, shelf / file);
  }
  console.log << "note: moved the earlier results to " << shelf.string()
              << " (--overwrite deletes them instead)\n";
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

}  // namespace dualdyn
