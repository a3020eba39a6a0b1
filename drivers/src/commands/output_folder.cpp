#include "commands/output_folder.hpp"

#include <vector>

#include "text/output_file.hpp"

namespace dualdyn {
namespace {

namespace fs = std::filesystem;

/// Relative to the folder.
std::vector<fs::path> earlier_results(const fs::path& folder) {
  std::vector<fs::path> found;
  const auto add_if_there = [&](const std::string& name) {
    if (fs::is_regular_file(folder / name)) found.emplace_back(name);
  };
  for (const char* name : {"summary.json", "probes.csv", "energy.csv"}) add_if_there(name);
  for (const std::string series : {"fields", "modes"}) {
    add_if_there(series + ".pvd");
    if (!fs::is_directory(folder / series)) continue;
    for (const fs::directory_entry& entry : fs::directory_iterator(folder / series)) {
      const fs::path name = entry.path().filename();
      if (name.string().rfind(series + "_", 0) == 0 && name.extension() == ".vts") found.push_back(series / name);
    }
  }
  return found;
}

}  // namespace

fs::path prepare_output_folder(const Request& request, const std::string& suffix, const Console& console) {
  fs::path folder = request.output.empty() ? fs::path("results") / (request.file.stem().string() + suffix)
                                           : request.output;
  fs::create_directories(folder);
  const std::vector<fs::path> earlier = earlier_results(folder);
  if (earlier.empty()) return folder;
  if (request.overwrite) {
    for (const fs::path& file : earlier) fs::remove(folder / file);
    return folder;
  }
  fs::path shelf;
  for (int number = 1; shelf.empty() || fs::exists(shelf); ++number) {
    shelf = folder / ("earlier-" + std::to_string(number));
  }
  for (const fs::path& file : earlier) {
    fs::create_directories((shelf / file).parent_path());
    fs::rename(folder / file, shelf / file);
  }
  console.log << "note: moved the earlier results to " << shelf.string() << " (--overwrite deletes them instead)\n";
  return folder;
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
