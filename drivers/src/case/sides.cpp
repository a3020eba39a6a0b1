#include "case/sides.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include <fmt/format.h>

#include "geometry.hpp"
#include "material.hpp"
#include "message.hpp"

namespace dualdyn {
namespace {

bool has_side(const std::vector<Side>& sides, const Side& side) {
  return std::find(sides.begin(), sides.end(), side) != sides.end();
}

std::vector<Side> named_sides(const Section& section, const Case& input,
                              const std::vector<Index>& patches) {
  Section::Keys names;
  for (int i = 0; i < 2 * input.model.patches.front().dimension(); ++i)
    names.push_back(side_name({i / 2, i % 2 == 1}));
  names.emplace_back("all");
  std::vector<Side> sides;
  for (const std::string& name : section.texts("side")) {
    const auto i = static_cast<int>(section.match("side", name, names));
    if (name == "all") {
      sides.insert(sides.end(), input.topology.outer_sides.begin(),
                   input.topology.outer_sides.end());
      continue;
    }
    if (input.is_box && !section.has("patch") && patches.size() > 1) {
      // Cuts leave the box its own sides, also where `join` is false.
      const auto& all = input.model.patches;
      // A top may be uneven, but the lowest corners of the cells stay on their grid.
      const auto corner_of = [&](const Patch& patch) {
        return patch.control_points().front()[i / 2];
      };
      for (const Index patch : patches) {
        if (corner_of(all[patch]) == corner_of(i % 2 == 1 ? all.back() : all.front()))
          sides.push_back({i / 2, i % 2 == 1, static_cast<int>(patch)});
      }
      continue;
    }
    if (!section.has("patch") && patches.size() > 1) {
      section.refuse("side",
                     fmt::format("each of the {} patches has a side {}; add `patch`, or use "
                                 "`where`. `dualdyn check` lists the sides",
                                 patches.size(), name));
    }
    for (const Index patch : patches) sides.push_back({i / 2, i % 2 == 1, static_cast<int>(patch)});
  }
  return sides;
}

/// Whether a formula holds anywhere inside a side, and not only along its edges.
bool holds_inside(const Formula& where, const Patch& patch, const Side& side) {
  Index3 counts{1, 1, 1};
  constexpr std::array fractions{0.003, 0.03, 0.1, 0.2, 0.3,  0.4,  0.5,
                                 0.6,   0.7,  0.8, 0.9, 0.97, 0.997};
  for (int d = 0; d < patch.dimension(); ++d)
    counts[d] = d == side.direction ? 1 : fractions.size();
  bool found = false;
  for_each_index(whole(counts), [&](const Index3& at) {
    Point parameter{};
    for (int d = 0; d < patch.dimension(); ++d) parameter[d] = fractions[at[d]];
    parameter[side.direction] = side.upper ? 1.0 : 0.0;
    found = found || std::abs(where(patch.position(parameter), 0.0)) > 0.0;
  });
  return found;
}

std::vector<Side> sides_where(const Section& section, Case& input,
                              const std::vector<Index>& patches) {
  const Formula where = section.formula("where");
  if (where.depends_on_time()) section.refuse("where", "cannot depend on t");
  std::vector<Side> sides;
  std::vector<Side> in_part;
  for (const Side& side : input.topology.outer_sides) {
    const std::vector<Point> points = side_points(input.model.patches[side.patch], side);
    const auto holds = [&](const Point& point) { return std::abs(where(point, 0.0)) > 0.0; };
    if (std::all_of(points.begin(), points.end(), holds)) {
      sides.push_back(side);
    } else if (std::any_of(points.begin(), points.end(), holds) &&
               std::count(patches.begin(), patches.end(), side.patch) > 0 &&
               holds_inside(where, input.model.patches[side.patch], side)) {
      in_part.push_back(side);
    }
  }
  if (in_part.empty()) return sides;
  input.warnings.push_back(
      fmt::format("{}.where holds on only a part of {}{}, and no side is taken in part; cut the "
                  "patch there, or "
                  "give a load a formula that is zero elsewhere",
                  section.path(), describe(in_part.front()),
                  in_part.size() > 1 ? fmt::format(" and of {} more", in_part.size() - 1) : ""));
  return sides;
}

std::vector<Side> numbered_sides(const Section& section, const Case& input) {
  std::vector<Index> known;
  for (const auto& entry : input.boundaries) known.push_back(entry.first);
  if (known.empty())
    section.refuse("boundary", "the geometry numbers no boundaries; use `side` or `where`");
  std::vector<Side> sides;
  for (const Index number : section.integers("boundary", -1'000'000'000, 1'000'000'000)) {
    const auto found = input.boundaries.find(number);
    if (found == input.boundaries.end()) {
      section.refuse("boundary", fmt::format("the geometry has no boundary {}; it has {}", number,
                                             fmt::join(known, ", ")));
    }
    sides.insert(sides.end(), found->second.begin(), found->second.end());
  }
  return sides;
}

std::vector<Index> chosen_patches(const Section& section, const Case& input) {
  const auto count = static_cast<Index>(input.model.patches.size());
  if (section.has("patch")) return section.integers("patch", 0, count - 1);
  std::vector<Index> patches(count);
  std::iota(patches.begin(), patches.end(), 0);
  return patches;
}

}  // namespace

Section::Keys with_side_keys(Section::Keys others) {
  others.insert(others.end(), {"side", "where", "boundary", "patch"});
  return others;
}

std::vector<Side> read_loaded_sides(const Section& section, Case& input) {
  if (!is_shell(input.model) || section.has("side") || section.has("where") ||
      section.has("boundary"))
    return read_sides(section, input);
  std::vector<Side> faces;
  for (const Index patch : chosen_patches(section, input)) {
    const Side top{2, true, static_cast<int>(patch)};
    if (!has_side(faces, top)) faces.push_back(top);
  }
  return faces;
}

std::vector<Side> read_sides(const Section& section, Case& input) {
  const std::vector<Index> patches = chosen_patches(section, input);
  const std::string key = section.one_of({"side", "where", "boundary"});
  std::vector<Side> sides;
  for (const Side& side : key == "side"    ? named_sides(section, input, patches)
                          : key == "where" ? sides_where(section, input, patches)
                                           : numbered_sides(section, input)) {
    if (std::count(patches.begin(), patches.end(), side.patch) > 0 && !has_side(sides, side))
      sides.push_back(side);
  }
  const auto is_outer = [&](const Side& side) {
    return has_side(input.topology.outer_sides, side);
  };
  const auto inner = std::find_if_not(sides.begin(), sides.end(), is_outer);
  if (input.is_box && inner != sides.end() && std::any_of(sides.begin(), sides.end(), is_outer)) {
    input.warnings.push_back(
        fmt::format("{} also takes {}, which lies inside the box: with `patch`, a name means the "
                    "side of each patch. Choose outer sides with `where`",
                    section.path(), describe(*inner)));
  }
  if (!sides.empty()) return sides;
  section.refuse(key, key == "where"
                          ? "holds on no whole outer side; allow for round-off, as in \"z < 1e-6\""
                          : "chooses no side; `dualdyn check` lists the sides");
}

Topology checked_topology(const GeometryFile& geometry, const Joining& joining) {
  Topology topology = find_topology(geometry.patches, joining);
  for (const std::array<Side, 2>& pair : geometry.interfaces) {
    if (!joining.enabled ||
        !(has_side(topology.outer_sides, pair[0]) || has_side(topology.outer_sides, pair[1])))
      continue;
    orientations(geometry.patches);
    throw InputError("geometry",
                     fmt::format("the file joins {} to {}, but they do not conform: an "
                                 "interface needs the same knots, control points (within "
                                 "geometry.tolerance, now {:.3g}) and weights",
                                 describe(pair[0]), describe(pair[1]), topology.tolerance));
  }
  return topology;
}

}  // namespace dualdyn
