#include "case/places.hpp"

#include <algorithm>
#include <set>
#include <utility>

#include <fmt/core.h>

#include "formats/point_table.hpp"
#include "geometry.hpp"
#include "material.hpp"
#include "message.hpp"

namespace dualdyn {
namespace {

constexpr Index most_listed_probes = 100'000;

bool is_on_surface(const Section& section, const Case& input) {
  if (!section.has("surface") || !section.flag("surface")) return false;
  if (!input.is_box || input.is_swept || input.model.patches.front().dimension() == 1 ||
      is_shell(input.model))
    section.refuse("surface", "needs a solid `box` in 2D or 3D, on whose top it puts the point");
  section.refuse_keys({"parameter", "patch"}, "cannot go with `surface`");
  return true;
}

/// How many coordinates a section's points have.
int coordinate_count(const Section& section, const Case& input) {
  return space_dimension(input.model) - (is_on_surface(section, input) ? 1 : 0);
}

/// With a coordinate too few, it is the place on the top of the box above the point.
Location location_of(const Point& point, int coordinates, const Model& model) {
  if (coordinates == space_dimension(model)) return {point};
  // The uppermost cells come last.
  for (auto number = static_cast<int>(model.patches.size()); number-- > 0;) {
    const std::vector<Point>& corners = model.patches[number].control_points();
    Location found{{}, true, number};
    found.coordinates[coordinates] = 1.0;
    bool inside = true;
    for (int d = 0; d < coordinates; ++d) {
      const double share =
          (point[d] - corners.front()[d]) / (corners.back()[d] - corners.front()[d]);
      found.coordinates[d] = std::clamp(share, 0.0, 1.0);
      inside = inside && std::abs(share - found.coordinates[d]) < 1e-9;
    }
    if (inside) return found;
  }
  throw InputError(describe(point, coordinates) + " is not over the box");
}

/// NAME_0, NAME_1 and so on, padded with zeros so that they sort.
std::string numbered_name(const std::string& name, std::size_t number, std::size_t count) {
  return fmt::format("{}_{:0{}}", name, number, std::to_string(count - 1).size());
}

void read_line(const Section& section, Case& into) {
  const int coordinates = coordinate_count(section, into);
  const std::vector<std::vector<double>> ends = section.rows("line");
  const auto is_point = [&](const auto& end) {
    return static_cast<int>(end.size()) == coordinates;
  };
  if (ends.size() != 2 || !std::all_of(ends.begin(), ends.end(), is_point))
    section.refuse("line", fmt::format("expected two points of {} coordinates each", coordinates));
  const Index count = section.integer("count", 2, most_listed_probes);
  for (Index i = 0; i < count; ++i) {
    const double share = static_cast<double>(i) / static_cast<double>(count - 1);
    Point point{};
    for (int d = 0; d < coordinates; ++d) point[d] = (1 - share) * ends[0][d] + share * ends[1][d];
    into.model.probes.push_back(
        {numbered_name(section.text("name"), i, count),
         section.blame("line", [&] { return location_of(point, coordinates, into.model); })});
  }
}

void read_listed(const Section& section, Digest& digest, Case& into) {
  const std::filesystem::path path = into.origin.file.parent_path() / section.text("file");
  into.record_files.push_back(path);
  const int coordinates = coordinate_count(section, into);
  const std::vector<ListedPoint> points = read_point_table(path, read_lines(path), coordinates);
  if (static_cast<Index>(points.size()) > most_listed_probes)
    throw InputError(fmt::format("{} has {} points, but the limit is {}", path.string(),
                                 points.size(), most_listed_probes));
  const std::string prefix = section.has("name") ? section.text("name") : "";
  std::set<std::string> names;
  for (const ListedPoint& point : points) {
    const std::string name = point.name.empty()
                                 ? numbered_name(prefix.empty() ? path.stem().string() : prefix,
                                                 names.size(), points.size())
                             : prefix.empty() ? point.name
                                              : prefix + "_" + point.name;
    if (!names.insert(name).second)
      refuse_line(path, point.line, "an earlier point is also called " + excerpt(name));
    try {
      into.model.probes.push_back({name, location_of(point.position, coordinates, into.model)});
    } catch (const InputError& error) {
      refuse_line(path, point.line, error.reason());
    }
    digest.add(name);
    digest.add(std::vector(point.position.begin(), point.position.end()));
  }
  into.identity["listed probes"] = digest.text();
}

}  // namespace

Point read_point(const Section& section, const std::string& key, int count) {
  const std::vector<double> numbers = section.numbers(key);
  if (static_cast<int>(numbers.size()) != count) {
    section.refuse(key, fmt::format("expected {} numbers, found {}", count, numbers.size()));
  }
  Point point{};
  std::copy(numbers.begin(), numbers.end(), point.begin());
  return point;
}

Location read_location(const Section& section, const Case& input) {
  const std::string key = section.one_of({"point", "parameter"});
  const int coordinates = coordinate_count(section, input);
  const Point point = read_point(
      section, key, key == "parameter" ? input.model.patches.front().dimension() : coordinates);
  Location location = key == "parameter" ? Location{point, true} : section.blame(key, [&] {
    return location_of(point, coordinates, input.model);
  });
  const auto last = static_cast<Index>(input.model.patches.size()) - 1;
  if (section.has("patch")) {
    location.patch = static_cast<int>(section.integer("patch", 0, last));
  } else if (key == "parameter" && last > 0) {
    section.refuse(key, "needs `patch`, since there are several");
  }
  return location;
}

void read_probes(const Section& root, Case& into) {
  Digest listed;
  std::vector<Origin::ProbeKey> keys;
  std::vector<Probe>& probes = into.model.probes;
  for (const Section& section : root.tables(
           "probe", {"name", "point", "parameter", "patch", "line", "count", "file", "surface"})) {
    const std::string key = section.one_of({"point", "parameter", "line", "file"});
    if (key != "line") section.refuse_keys({"count"}, "goes only with `line`");
    if (key == "line" || key == "file")
      section.refuse_keys({"patch"}, "goes only with `parameter`");
    if (key == "line") {
      read_line(section, into);
    } else if (key == "file") {
      section.blame("file", [&] { read_listed(section, listed, into); });
    } else {
      probes.push_back({section.text("name"), read_location(section, into)});
    }
    while (keys.size() < probes.size())
      keys.push_back(
          {section.path(), key == "line" || key == "file" ? key : "", probes[keys.size()].name});
  }
  // Only now, since an error in reading has the key of its table already.
  into.origin.probe_keys = std::move(keys);
}

}  // namespace dualdyn
