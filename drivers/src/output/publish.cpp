#include "output/publish.hpp"

#include <algorithm>
#include <fstream>
#include <string>
#include <vector>

#include <dualdyn/error.hpp>

#include "formats/vtk_series.hpp"
#include "output/output_folder.hpp"
#include "programs/child_process.hpp"
#include "programs/python_helper.hpp"
#include "text/output_file.hpp"

namespace dualdyn {
namespace {

/// python/dualdyn/figures.py, so that the program needs no file beside it.
constexpr const char* drawing_script =
#include "figures_script.inc"
    ;

Report describe(const Axis& axis) {
  return {{"column", axis.column}, {"label", axis.label}, {"log", axis.log}, {"range", axis.range}};
}

Report describe(const Figure& figure) {
  Report only = Report::object();
  for (const auto& [column, cell] : figure.only)
    only[column] = cell.number ? Report(*cell.number) : Report(cell.text);
  return {{"name", figure.name},         {"title", figure.title},    {"table", figure.table},
          {"x", describe(figure.x)},     {"y", describe(figure.y)},  {"colour", figure.colour},
          {"panel", figure.panel},       {"dashes", figure.dashes},  {"only", only},
          {"dot_size", figure.dot_size}, {"stacked", figure.stacked}};
}

/// Whether this Python exists and has matplotlib.
bool draw_with(const std::string& python, const std::filesystem::path& folder) {
  const auto child =
      run_child({python, "-c", drawing_script, std::filesystem::absolute(folder).string()});
  if (!child || child->code == python_lacks_package) return false;
  if (child->code != 0)
    throw ResourceError("cannot draw the figures in " + folder.string() +
                        "; the tables are written");
  return true;
}

bool draw(const std::filesystem::path& folder) {
  const std::vector<std::string> programs = python_programs();
  return std::any_of(programs.begin(), programs.end(),
                     [&](const std::string& python) { return draw_with(python, folder); });
}

/// Those that the folder's summary says were written with it.
std::vector<std::filesystem::path> listed_files(const std::filesystem::path& folder) {
  const Report summary = Report::parse(std::ifstream(folder / "summary.json"), nullptr, false);
  if (!summary.contains("format_version") || !summary.contains("tables")) return {};
  std::vector<std::filesystem::path> files{"summary.json", "figures.json"};
  for (const auto& [key, extension] : {std::pair{"tables", ".csv"}, {"figures", ".png"}}) {
    for (const Report& name : summary.value(key, Report::array())) {
      if (name.is_string()) files.emplace_back(name.get<std::string>() + extension);
    }
  }
  return files;
}

}  // namespace

void publish(const Findings& findings, const std::filesystem::path& folder, bool overwrite,
             const Console& console, Report& report) {
  std::vector<std::filesystem::path> files{"summary.json", "figures.json"};
  for (const Table& table : findings.tables) files.emplace_back(table.name + ".csv");
  for (const Figure& figure : findings.figures) files.emplace_back(figure.name + ".png");
  const FolderLock lock(folder);
  if (overwrite) {
    const std::vector<std::filesystem::path> listed = listed_files(folder);
    delete_files(folder, files, [&](const std::filesystem::path& file) {
      return std::count(listed.begin(), listed.end(), file) > 0;
    });
  }
  set_aside(folder, files, overwrite, console);

  report["output"] = folder.string();
  for (const Table& table : findings.tables) {
    replace_file(folder / (table.name + ".csv"), table.csv());
    report["tables"].push_back(table.name);
  }
  Report figures = Report::array();
  for (const Figure& figure : findings.figures) figures.push_back(describe(figure));
  replace_file(folder / "figures.json",
               to_json({{"format_version", results_version}, {"figures", figures}}));
  report["figures"] = Report::array();
  with_summary(folder, report, [&] {
    if (draw(folder)) {
      for (const Figure& figure : findings.figures) report["figures"].push_back(figure.name);
    } else {
      console.log << "warning: no figures were drawn; install matplotlib, or name a Python that "
                     "has it in DUALDYN_PYTHON\n";
    }
  });
}

}  // namespace dualdyn
