#include "case/geometry_section.hpp"

#include <functional>
#include <utility>

#include "case/sides.hpp"
#include "element_size.hpp"
#include "message.hpp"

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

}  // namespace

void read_geometry_section(const Section& root, Case& into) {
  const Section section =
      root.table("geometry", {"file", "box", "scale", "degree", "subdivisions", "element_size",
                              "widen_ends", "tolerance", "join"});
  Model& model = into.model;
  GeometryFile geometry;
  if (section.one_of({"file", "box"}) == "file") {
    into.origin.geometry_file = into.origin.file.parent_path() / section.text("file");
    geometry = section.blame("file", [&] { return read_geometry_file(into.origin.geometry_file); });
  } else {
    geometry.patches = section.blame("box", [&] { return box_cells(section.rows("box")); });
    into.is_box = true;
  }
  into.identity["geometry"] = digest_of(geometry);
  if (section.has("scale")) {
    for (Patch& patch : geometry.patches) {
      patch = section.blame("scale", [&] { return patch.scaled(section.number("scale")); });
    }
  }
  if (section.has("join")) model.joining.enabled = section.flag("join");
  if (section.has("tolerance")) model.joining.tolerance = section.positive("tolerance");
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
}

}  // namespace dualdyn
