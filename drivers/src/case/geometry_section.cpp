#include "case/geometry_section.hpp"

#include <functional>
#include <memory>
#include <utility>

#include "case/cad_file.hpp"
#include "case/own_patches.hpp"
#include "case/sides.hpp"
#include "element_size.hpp"
#include "formats/height_grid.hpp"
#include "geometry.hpp"
#include "message.hpp"
#include "topography.hpp"

namespace dualdyn {
namespace {

constexpr Index most_subdivisions = 1'000'000'000'000'000;
constexpr double most_box_cells = 100'000;

std::string digest_of(const GeometryFile& geometry) {
  Digest digest;
  for (const Patch& patch : geometry.patches) {
    for (const KnotVector& knots : patch.knots()) digest.add(knots.knots());
    for (const Point& point : patch.control_points())
      digest.add(std::vector(point.begin(), point.end()));
    digest.add(patch.weights());
  }
  for (const auto& [number, sides] : geometry.boundaries) {
    for (const Side& side : sides)
      digest.add(fmt::format("{} {} {};", number, side.patch, side_name(side)));
  }
  return digest.text();
}

/// Each direction has a length from the origin, or its ends and its cuts. The first runs fastest.
std::vector<Patch> box_cells(std::vector<std::vector<double>> cuts) {
  const auto is_length = [](const std::vector<double>& row) { return row.size() == 1; };
  std::vector<double> lengths;
  lengths.reserve(cuts.size());
  for (const std::vector<double>& row : cuts) lengths.push_back(is_length(row) ? row[0] : 1.0);
  const Patch plain = Patch::box(lengths);
  if (std::all_of(cuts.begin(), cuts.end(), is_length)) return {plain};
  Index3 cells{1, 1, 1};
  double count = 1.0;
  for (std::size_t d = 0; d < cuts.size(); ++d) {
    std::vector<double>& row = cuts[d];
    if (is_length(row)) row.insert(row.begin(), 0.0);
    if (row.empty() ||
        std::adjacent_find(row.begin(), row.end(), std::greater_equal()) != row.end())
      throw InputError(
          fmt::format("the ends and cuts along {} must rise, such as [0, 24, 30]", "xyz"[d]));
    cells[d] = static_cast<Index>(row.size()) - 1;
    count *= static_cast<double>(cells[d]);
  }
  if (count > most_box_cells)
    throw InputError(fmt::format("has {} cells, but the limit is {}", count, most_box_cells));
  std::vector<Patch> patches;
  for_each_index(whole(cells), [&](const Index3& cell) {
    std::vector<Point> corners(plain.control_points().size(), Point{});
    for (std::size_t k = 0; k < corners.size(); ++k) {
      for (std::size_t d = 0; d < cuts.size(); ++d) corners[k][d] = cuts[d][cell[d] + (k >> d & 1)];
    }
    patches.emplace_back(plain.knots(), corners);
  });
  return patches;
}

bool has_thickness(const Section& root) {
  const auto keys = root.flattened();
  return std::any_of(keys.begin(), keys.end(), [](const auto& entry) {
    const std::string& key = entry.first;
    return key.rfind("material", 0) == 0 && key.substr(key.rfind('.') + 1) == "thickness";
  });
}

Function read_heights(const Section& section, Case& into) {
  if (!section.is_table("top")) {
    const Formula formula = section.formula("top");
    const std::vector<std::string_view> names = names_in(formula.text());
    const std::string upward(1, "xyz"[into.model.patches.front().dimension() - 1]);
    for (const std::string& name : {upward, std::string("z"), std::string("t")}) {
      if (std::count(names.begin(), names.end(), name) > 0)
        section.refuse(
            "top", fmt::format("gives {} from the coordinates before it, so it cannot depend on {}",
                               upward, name));
    }
    return formula.at_time(0.0);
  }
  const Section table = section.table("top", {"file"});
  const std::filesystem::path path = into.origin.file.parent_path() / table.text("file");
  into.record_files.push_back(path);
  const auto grid = std::make_shared<const HeightGrid>(table.blame(
      "file", [&] { return read_height_grid(path, into.model.patches.front().dimension()); }));
  Digest digest;
  for (const std::vector<double>& numbers : {grid->axes[0], grid->axes[1], grid->heights})
    digest.add(numbers);
  into.identity["heights"] = digest.text();
  return [grid](const Point& position) { return (*grid)(position); };
}

void read_top(const Section& section, Case& into) {
  if (!into.is_box || into.is_swept)
    section.refuse("top", "goes only with a `box` that is neither extruded nor revolved");
  Model& model = into.model;
  const int dimension = model.patches.front().dimension();
  if (dimension == 1) section.refuse("top", "needs a box in 2D or 3D");
  const Function heights = read_heights(section, into);
  const std::optional<double> size =
      section.has("element_size") ? std::optional(section.positive("element_size")) : std::nullopt;
  const TerrainFit fit = section.blame("top", [&] { return shape_top(heights, size, model); });
  into.topology = find_topology(model.patches, model.joining);
  const std::string text =
      fmt::format("the splines follow geometry.top within {:.2g}, and are furthest off near {}",
                  fit.misfit, describe(fit.worst, dimension - 1));
  if (fit.misfit < 1e-9 * Extent(model.patches.back().control_points()).diagonal()) return;
  if (fit.misfit > 0.1 * fit.relief) {
    into.warnings.push_back(text + "; use smaller elements, or smoother heights");
  } else if (fit.misfit > 1e-6 * fit.relief) {
    into.notes.push_back(text);
  }
}

}  // namespace

void read_geometry_section(const Section& root, Case& into) {
  const Section section = root.table(
      "geometry", {"file", "box", "scale", "degree", "subdivisions", "element_size", "widen_ends",
                   "tolerance", "join", "periodic", "top", "patch", "extrude", "revolve"});
  Model& model = into.model;
  GeometryFile geometry;
  const std::string source = section.one_of({"file", "box", "patch"});
  if (source == "patch") {
    geometry = read_own_patches(section, into);
  } else if (source == "file") {
    into.origin.geometry_file = into.origin.file.parent_path() / section.text("file");
    geometry = section.blame(
        "file", [&] { return read_geometry_or_cad(into.origin.geometry_file, into.notes); });
  } else {
    geometry.patches = section.blame("box", [&] { return box_cells(section.rows("box")); });
    into.is_box = true;
  }
  if (source != "patch") sweep_patches(section, geometry, into);
  if (geometry.plane_height != 0.0 && has_thickness(root)) {
    for (Patch& patch : geometry.patches)
      patch = translated(patch, {0.0, 0.0, geometry.plane_height});
  }
  into.identity["geometry"] = digest_of(geometry);
  if (section.has("scale")) {
    for (Patch& patch : geometry.patches) {
      patch = section.blame("scale", [&] { return patch.scaled(section.number("scale")); });
    }
  }
  if (section.has("join")) model.joining.enabled = section.flag("join");
  if (section.has("tolerance")) model.joining.tolerance = section.positive("tolerance");
  for (const std::string& axis :
       section.has("periodic") ? section.texts("periodic") : Section::Keys())
    model.joining.periodic[section.match("periodic", axis, {"x", "y", "z"})] = true;
  into.topology = checked_topology(geometry, model.joining);
  into.boundaries = std::move(geometry.boundaries);
  model.patches = std::move(geometry.patches);
  const int dimension = model.patches.front().dimension();
  if (section.has("degree")) {
    model.refinement.degree = per_direction<int>(section, "degree", dimension, 1, max_degree);
  }
  if (section.has("widen_ends")) model.refinement.widen_ends = section.flag("widen_ends");
  if (section.has("element_size")) {
    section.one_of({"subdivisions", "element_size"});
    model.refinement.span_parts = section.blame("element_size", [&] {
      return parts_for_size(model.patches, into.topology, section.positive("element_size"));
    });
  } else if (section.has("subdivisions")) {
    model.refinement.subdivisions =
        per_direction<Index>(section, "subdivisions", dimension, 1, most_subdivisions);
  }
  if (section.has("top")) read_top(section, into);
}

}  // namespace dualdyn
