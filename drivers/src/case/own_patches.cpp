#include "case/own_patches.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/core.h>

#include "case/geometry_section.hpp"
#include "case/places.hpp"
#include "formats/patch_list.hpp"
#include "geometry.hpp"
#include "sweeps.hpp"

namespace dualdyn {
namespace {

Profile read_profile(const Section& section) {
  std::vector<std::vector<double>> knots = section.rows("knots");
  if (std::all_of(knots.begin(), knots.end(), [](const auto& row) { return row.size() == 1; }))
    knots = {section.numbers("knots")};
  if (knots.size() > 3)
    section.refuse("knots", "expected a list of knots for each of 1 to 3 directions");
  const auto degrees =
      per_direction<int>(section, "degree", static_cast<int>(knots.size()), 1, max_degree);
  Profile profile;
  std::size_t count = 1;
  for (std::size_t d = 0; d < knots.size(); ++d) {
    profile.knots.push_back(
        section.blame("knots", [&] { return KnotVector(degrees[d], knots[d]); }));
    count *= profile.knots.back().size();
  }
  const std::vector<std::vector<double>> rows = section.rows("points");
  if (rows.size() != count) {
    section.refuse("points",
                   fmt::format("the knots and the degree need {} control points, found {}", count,
                               rows.size()));
  }
  for (const std::vector<double>& row : rows) {
    if (row.size() != rows.front().size() || row.size() < knots.size() || row.size() > 3) {
      section.refuse("points", fmt::format("each needs the same {} to 3 coordinates, without its "
                                           "weight",
                                           knots.size()));
    }
    std::copy(row.begin(), row.end(), profile.net.points.emplace_back().begin());
  }
  if (!section.has("weights")) return profile;
  const std::vector<double>& weights = profile.net.weights = section.numbers("weights");
  if (weights.size() != count || *std::min_element(weights.begin(), weights.end()) <= 0.0)
    section.refuse("weights", fmt::format("expected {} positive numbers", count));
  return profile;
}

Point read_direction(const Section& section, const std::string& key) {
  const Point direction = read_point(section, key, 3);
  if (norm(direction) == 0.0) section.refuse(key, "must not be zero");
  return direction;
}

void revolve(const Section& section, std::vector<Profile>& profiles, Case& into) {
  Point axis{};
  if (section.is_text("axis")) {
    axis[section.match("axis", section.text("axis"), {"x", "y", "z"})] = 1.0;
  } else {
    axis = unit(read_direction(section, "axis"));
  }
  const Point point = section.has("point") ? read_point(section, "point", 3) : Point{};
  const double angle = section.has("angle") ? section.number("angle") : 360.0;
  if (angle == 0.0 || std::abs(angle) > 360.0)
    section.refuse("angle",
                   fmt::format("must be from -360 to 360 degrees and not 0, but is {}", angle));
  if (std::abs(angle) < 6.3 && 4 * angle != std::round(4 * angle)) {
    into.warnings.push_back(
        fmt::format("geometry.revolve.angle is in degrees, and {:.6g} looks like radians", angle));
  }
  for (Profile& profile : profiles)
    profile = revolved(profile, point, axis, angle / 90 * std::acos(0.0));
}

/// Revolves first, so that both together make a solid ring or disc of a line.
void sweep(const Section& section, std::vector<Profile>& profiles, Case& into) {
  for (const std::string key : {"revolve", "extrude"}) {
    if (!section.has(key)) continue;
    if (profiles.front().knots.size() == 3)
      section.refuse(key, "needs a curve or a surface, but the geometry is a solid");
    into.is_swept = true;
    if (key == "revolve") {
      revolve(section.table(key, {"axis", "point", "angle"}), profiles, into);
      continue;
    }
    const Point shift = read_direction(section, key);
    for (Profile& profile : profiles) profile = extruded(profile, shift);
  }
}

/// As in a file, a body in a plane z = const is taken to z = 0.
void make_patches(const Section& section, const std::string& key,
                  const std::vector<Profile>& profiles, GeometryFile& geometry) {
  std::vector<RawPatch> raw;
  raw.reserve(profiles.size());
  for (const Profile& own : profiles) raw.push_back({own.knots, own.net.points, own.net.weights});
  const std::size_t dimension = raw.front().knots.size();
  if (dimension == 1 && find_curved(raw) != nullptr)
    section.refuse(key, "is a curve that leaves the x axis; give `extrude` or `revolve`");
  const bool is_plane = dimension == 2 && find_curved(raw) == nullptr;
  geometry.plane_height = is_plane ? raw.front().points.front()[2] : 0.0;
  geometry.patches.clear();
  for (RawPatch& own : raw) {
    for (Point& point : own.points) point[2] = is_plane ? 0.0 : point[2];
    geometry.patches.push_back(
        section.blame(key, [&] { return Patch(own.knots, own.points, own.weights); }));
  }
}

}  // namespace

GeometryFile read_own_patches(const Section& geometry, Case& into) {
  std::vector<Profile> profiles;
  for (const Section& section :
       geometry.tables("patch", {"degree", "knots", "points", "weights"})) {
    profiles.push_back(read_profile(section));
    if (profiles.back().knots.size() != profiles.front().knots.size())
      section.refuse("knots", "all patches must have as many directions as the first");
  }
  geometry.blame("patch", [&] {
    if (profiles.empty()) throw InputError("the list is empty");
    check_patch_count(static_cast<Index>(profiles.size()));
  });
  sweep(geometry, profiles, into);
  GeometryFile file;
  make_patches(geometry, "patch", profiles, file);
  return file;
}

void sweep_patches(const Section& section, GeometryFile& geometry, Case& into) {
  if (!section.has("extrude") && !section.has("revolve")) return;
  std::vector<Profile> profiles;
  for (const Patch& patch : geometry.patches) {
    profiles.push_back({patch.knots(), {patch.control_points(), patch.weights()}});
    for (Point& point : profiles.back().net.points) point[2] += geometry.plane_height;
  }
  sweep(section, profiles, into);
  make_patches(section, section.has("extrude") ? "extrude" : "revolve", profiles, geometry);
}

}  // namespace dualdyn
