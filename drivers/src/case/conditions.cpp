#include "case/conditions.hpp"

#include <algorithm>
#include <map>
#include <utility>

#include <fmt/core.h>

#include "formats/record.hpp"
#include "geometry.hpp"
#include "material.hpp"
#include "message.hpp"

namespace dualdyn {
namespace {

int dimension_of(const Model& model) {
  return model.patches.front().dimension();
}
int components_of(const Model& model) {
  return component_count(model.materials.front(), dimension_of(model));
}

Section::Keys axis_names(int count) {
  Section::Keys names{"x", "y", "z"};
  names.resize(count);
  return names;
}

int read_patch_number(const Section& section, const Model& model) {
  const auto last = static_cast<Index>(model.patches.size()) - 1;
  return section.has("patch") ? static_cast<int>(section.integer("patch", 0, last)) : 0;
}

Point read_point(const Section& section, const std::string& key, int count) {
  const std::vector<double> numbers = section.numbers(key);
  if (static_cast<int>(numbers.size()) != count) {
    section.refuse(key, fmt::format("expected {} numbers, found {}", count, numbers.size()));
  }
  Point point{};
  std::copy(numbers.begin(), numbers.end(), point.begin());
  return point;
}

Location read_location(const Section& section, const Model& model) {
  const std::string key = section.one_of({"point", "parameter"});
  return {read_point(section, key, dimension_of(model)), key == "parameter",
          read_patch_number(section, model)};
}

std::vector<Side> read_sides(const Section& section, const Model& model) {
  const int patch = read_patch_number(section, model);
  std::vector<Side> sides;
  Section::Keys names;
  for (int i = 0; i < 2 * dimension_of(model); ++i) {
    sides.push_back({i / 2, i % 2 == 1, patch});
    names.push_back(fmt::format("{}{}", direction_name(i / 2), i % 2));
  }
  std::vector<bool> chosen(sides.size());
  if (section.one_of({"side", "where"}) == "side") {
    names.emplace_back("all");
    for (const std::string& name : section.texts("side")) {
      const std::size_t index = section.match("side", name, names);
      for (std::size_t i = 0; i < sides.size(); ++i)
        chosen[i] = chosen[i] || i == index || name == "all";
    }
  } else {
    const Formula where = section.formula("where");
    if (where.depends_on_time()) section.refuse("where", "cannot depend on t");
    for (std::size_t i = 0; i < sides.size(); ++i) {
      const std::vector<Point> points = side_points(model.patches[patch], sides[i]);
      chosen[i] = std::all_of(points.begin(), points.end(), [&](const Point& point) {
        return std::abs(where(point, 0.0)) > 0.0;
      });
    }
  }
  std::vector<Side> result;
  for (std::size_t i = 0; i < sides.size(); ++i) {
    if (chosen[i]) result.push_back(sides[i]);
  }
  if (result.empty())
    section.refuse("where", "holds on no whole side; allow for round-off, as in \"z < 1e-6\"");
  return result;
}

void read_boundary(const Section& section, Model& model) {
  Section::Keys names = axis_names(components_of(model));
  names.emplace_back("all");
  std::array<bool, 3> fixed{};
  for (const std::string& name : section.texts("fix")) {
    const std::size_t index = section.match("fix", name, names);
    for (std::size_t c = 0; c < 3; ++c) fixed[c] = fixed[c] || c == index || name == "all";
  }
  for (const Side& side : read_sides(section, model)) model.supports.push_back({side, fixed});
}

History scaled(History history, double factor) {
  return [history = std::move(history), factor](double time) { return factor * history(time); };
}

/// The keys file, step, units and scale.
History read_recorded(const Section& section, bool acceleration, Case& into) {
  RecordOptions options;
  options.acceleration = acceleration;
  if (section.has("step")) options.step = section.positive("step");
  if (section.has("units")) {
    options.units = section.text("units");
    section.match("units", *options.units, record_units());
  }
  const std::filesystem::path path = into.origin.file.parent_path() / section.text("file");
  return section.blame("file", [&] {
    Samples samples = read_record(path, options);
    into.notes.push_back(
        fmt::format("{}: {} samples up to t = {:.9g}, {}", path.filename().string(),
                    samples.values.size(), samples.times.back(),
                    samples.units.empty() ? "in no unit that is converted, so taken as they are"
                                          : "read as " + samples.units + " and used in m/s^2"));
    return scaled(piecewise_linear(std::move(samples.times), std::move(samples.values)),
                  section.has("scale") ? section.number("scale") : 1.0);
  });
}

History read_history(const Section& section, const std::string& key, Case& into) {
  if (section.is_table(key)) {
    return read_recorded(section.table(key, {"file", "step", "units", "scale"}), false, into);
  }
  const Formula formula = section.formula(key);
  if (formula.depends_on_space()) section.refuse(key, "may depend only on t, not on x, y or z");
  return formula.history();
}

void refuse_keys(const Section& section, const Section::Keys& keys, const std::string& reason) {
  for (const std::string& key : keys) {
    if (section.has(key)) section.refuse(key, reason);
  }
}

/// Formulas with t in them give one load for each function of time.
void read_load(const Section& section, Case& into) {
  const Section::Keys kinds{"body", "traction", "pressure", "force"};
  const std::string key = section.one_of(kinds);
  Load load;
  load.name = section.path();
  load.kind = static_cast<LoadKind>(section.match(key, key, kinds));
  if (load.kind == LoadKind::force) {
    load.location = read_location(section, into.model);
  } else {
    refuse_keys(section, {"point", "parameter"}, "goes only with `force`");
  }
  if (load.kind == LoadKind::traction || load.kind == LoadKind::pressure) {
    load.sides = read_sides(section, into.model);
  } else {
    refuse_keys(section, {"side", "where"}, "goes only with `traction` or `pressure`");
  }
  const History factor =
      section.has("time") ? read_history(section, "time", into) : [](double) { return 1.0; };

  const std::vector<Formula> formulas = section.formulas(key);
  std::map<std::string, std::vector<std::string>> sums;  // by time factor and component
  for (std::size_t c = 0; c < formulas.size(); ++c) {
    for (const SeparatedTerm& term : section.blame(key, [&] { return separate(formulas[c]); })) {
      if (term.space.text() == "0" && formulas.size() > 1 &&
          (c + 1 < formulas.size() || !sums.empty()))
        continue;
      std::string& sum = sums.try_emplace(term.time.text(), formulas.size()).first->second[c];
      sum += (sum.empty() ? "(" : "+(") + term.space.text() + ")";
    }
  }
  for (const auto& [time, components] : sums) {
    load.value.clear();
    for (const std::string& sum : components)
      load.value.push_back(sum.empty() ? Function() : Formula(sum).at_time(0.0));
    load.time = [factor, own = Formula(time).history()](double t) { return factor(t) * own(t); };
    into.model.loads.push_back(load);
  }
}

GroundMotion read_ground_motion(const Section& section, Case& into) {
  GroundMotion motion;
  const int components = components_of(into.model);
  if (section.is_text("direction")) {
    motion.direction = {};
    motion
        .direction[section.match("direction", section.text("direction"), axis_names(components))] =
        1.0;
  } else if (components > 1 || section.has("direction")) {
    motion.direction = read_point(section, "direction", components);
    const double length = norm(motion.direction);
    if (length == 0.0) section.refuse("direction", "must not be zero");
    for (double& entry : motion.direction) entry /= length;
  }
  if (section.one_of({"file", "acceleration"}) == "file") {
    motion.acceleration = read_recorded(section, true, into);
  } else {
    refuse_keys(section, {"step", "units"}, "goes only with `file`");
    motion.acceleration = scaled(read_history(section, "acceleration", into),
                                 section.has("scale") ? section.number("scale") : 1.0);
  }
  return motion;
}

}  // namespace

void read_conditions(const Section& root, Case& into) {
  Model& model = into.model;
  for (const Section& section : root.tables("boundary", {"side", "where", "patch", "fix"})) {
    read_boundary(section, model);
  }
  for (const Section& section :
       root.tables("load", {"body", "traction", "pressure", "force", "side", "where", "point",
                            "parameter", "patch", "time"})) {
    read_load(section, into);
  }
  for (const Section& section :
       root.tables("ground_motion", {"file", "acceleration", "direction", "step", "units", "scale"},
                   false)) {
    model.ground_motions.push_back(read_ground_motion(section, into));
  }
  for (const Section& section : root.tables("probe", {"name", "point", "parameter", "patch"})) {
    model.probes.push_back({section.text("name"), read_location(section, model)});
  }
}

}  // namespace dualdyn
