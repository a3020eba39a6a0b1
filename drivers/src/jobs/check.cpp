#include <algorithm>

#include "case/cad_file.hpp"
#include "case/sides.hpp"
#include "jobs/job.hpp"
#include "jobs/reports.hpp"
#include "message.hpp"
#include "run/run.hpp"
#include "stepping/stepper.hpp"
#include "text/text_file.hpp"

namespace dualdyn {
namespace {

/// By its name or else by its first line: a case opens a table or sets a key.
bool is_case(const std::filesystem::path& file) {
  if (lower_case(file.extension().string()) == ".toml") return true;
  if (is_cad_file(file)) return false;
  for (const Line& line : read_lines(file)) {
    const std::string text = line.text.substr(0, line.text.find('#'));
    if (!text.empty())
      return text[0] == '[' || (text[0] != '<' && text.find('=') != std::string::npos);
  }
  return false;
}

Report describe_patch(const Patch& patch, double sign) {
  Report entry;
  for (const KnotVector& knots : patch.knots()) {
    entry["degrees"].push_back(knots.degree());
    entry["spans"].push_back(knots.breaks().size() - 1);
  }
  entry["rational"] = !patch.weights().empty();
  entry["left_handed"] = sign < 0.0;
  return entry;
}

/// Every side, with what it meets, the file's numbers for it, and its extent.
Report list_sides(const std::vector<Patch>& patches, const Topology& topology,
                  const std::map<Index, std::vector<Side>>& boundaries) {
  const int dimension = patches.front().dimension();
  const int axes = std::any_of(patches.begin(), patches.end(), is_in_space) ? 3 : dimension;
  const auto place = [&](const Side& side) {
    return (side.patch * dimension + side.direction) * 2 + (side.upper ? 1 : 0);
  };
  Report list = Report::array();
  for (int i = 0; i < 2 * dimension * static_cast<int>(patches.size()); ++i) {
    const Side side{i / 2 % dimension, i % 2 == 1, i / 2 / dimension};
    const Extent extent(side_points(patches[side.patch], side));
    // Round-off would hide that a side is flat.
    const double noise = 1e-13 * Extent(patches[side.patch].control_points()).diagonal();
    const auto shown = [&](const Point& corner) {
      std::vector<double> numbers(corner.begin(), corner.begin() + axes);
      for (double& x : numbers) x = std::abs(x) < noise ? 0.0 : x;
      return numbers;
    };
    list.push_back({{"patch", side.patch},
                    {"side", side_name(side)},
                    {"kind", "collapsed"},
                    {"from", shown(extent.low)},
                    {"to", shown(extent.high)}});
  }
  for (const Side& side : topology.outer_sides) list[place(side)]["kind"] = "outer";
  for (const Interface& interface : topology.interfaces) {
    for (int own = 0; own < 2; ++own) {
      Report& entry = list[place(interface.sides[own])];
      entry["kind"] = interface.period != Point{}                            ? "periodic"
                      : interface.sides[0].patch == interface.sides[1].patch ? "seam"
                                                                             : "joined";
      entry["other_patch"] = interface.sides[1 - own].patch;
      entry["other_side"] = side_name(interface.sides[1 - own]);
    }
  }
  for (const auto& [number, sides] : boundaries) {
    for (const Side& side : sides) list[place(side)]["boundary"].push_back(number);
  }
  return list;
}

void check_geometry(const Job& job, const Console& console, Report& report) {
  if (!job.overrides.empty()) throw InputError("--set needs a case file, not a bare geometry");
  std::vector<std::string> notes;
  const GeometryFile geometry = read_geometry_or_cad(job.file, notes);
  for (const std::string& note : notes) console.log << "note: " << note << '\n';
  const std::vector<Patch>& patches = geometry.patches;
  Origin{job.file, {}, {}}.guard([&] {
    const std::vector<double> signs = orientations(patches);
    const Topology topology = checked_topology(geometry, {});
    report_geometry(patches, topology, report);
    if (patches.size() == 1) report.update(describe_patch(patches.front(), signs.front()));
    for (std::size_t i = 0; i < patches.size() && patches.size() > 1; ++i) {
      Report entry{{"patch", i}, {"volume", measure(patches[i])}};
      entry.update(describe_patch(patches[i], signs[i]));
      report["patch_list"].push_back(entry);
    }
    report["sides"] = list_sides(patches, topology, geometry.boundaries);
  });
}

}  // namespace

void check_job(const Job& job, const Console& console, Report& report, Solution& /*solution*/) {
  if (!job.text && !is_case(job.file)) return check_geometry(job, console, report);
  const Case input = open_case(job, console);
  input.origin.guard([&] {
    require_memory(input, *job.ranks, frame_memory_bytes(input));
    // The whole set-up, so that a case that passes here also starts.
    Stepper stepper(input.model, input.stepping, execution_for(job, console));
    report_model(input, stepper.properties(), *job.ranks, console, report);
    for (const std::string& warning : input.run_warnings) warn(warning, console, report);
    report["step"] = stepper.clock().step();
    if (!input.steps && !input.stepping.end) return;
    const Run run(input, stepper, {});
    report["steps"] = run.steps_left();
    report["output_bytes"] = std::round(run.output_bytes());
  });
  report["sides"] = list_sides(input.model.patches, input.topology, input.boundaries);
}

}  // namespace dualdyn
