#include "case/conditions.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <set>
#include <utility>

#include <fmt/core.h>

#include "case/boundaries.hpp"
#include "case/places.hpp"
#include "case/sides.hpp"
#include "case/terms.hpp"
#include "geometry.hpp"
#include "material.hpp"
#include "message.hpp"
#include "validation.hpp"

namespace dualdyn {
namespace {

bool is_separable(const Formula& formula) {
  try {
    separate(formula);
    return true;
  } catch (const NotSeparable&) {
    return false;
  }
}

void read_place(const Section& section, const Case& input, Load& load) {
  const Model& model = input.model;
  const std::vector<Formula> point = section.one_of({"point", "parameter"}) == "point"
                                         ? section.formulas("point")
                                         : std::vector<Formula>();
  if (std::none_of(point.begin(), point.end(), std::mem_fn(&Formula::depends_on_time))) {
    load.location = read_location(section, input);
    return;
  }
  section.refuse_keys({"surface"}, "cannot go with a point that moves");
  if (load.kind == LoadKind::moment) section.refuse("point", "of a moment cannot depend on t");
  if (static_cast<int>(point.size()) != space_dimension(model))
    section.refuse("point", fmt::format("expected {} formulas, found {}", space_dimension(model),
                                        point.size()));
  if (std::any_of(point.begin(), point.end(), std::mem_fn(&Formula::depends_on_space)))
    section.refuse("point", "may depend only on t, not on x, y or z");
  load.path = [point](double time) {
    Point position{};
    for (std::size_t d = 0; d < point.size(); ++d) position[d] = point[d]({}, time);
    return position;
  };
}

/// The whole tensor, row by row, from those of its entries that are given. A scalar field has a
/// vector.
std::vector<Formula> read_moment(const Section& load, const Model& model) {
  Section::Keys entries;
  for (const std::string& row :
       is_wave(model.materials.front()) ? Section::Keys{""} : axis_names(space_dimension(model))) {
    for (const std::string& column : axis_names(space_dimension(model)))
      entries.push_back(row < column ? row + column : column + row);
  }
  std::set<std::string> known(entries.begin(), entries.end());
  for (const std::string& entry : entries) known.emplace(entry.rbegin(), entry.rend());
  const Section section = load.table("moment", {known.begin(), known.end()});
  section.refuse_keys({"yx", "zx", "zy"}, "the tensor is symmetric, so give xy, xz and yz alone");
  if (section.flattened().empty())
    load.refuse("moment", "has no entries; give one such as { " + entries.front() + " = 1 }");
  std::vector<Formula> formulas;
  for (const std::string& entry : entries)
    formulas.push_back(section.has(entry) ? section.formula(entry) : Formula("0"));
  return formulas;
}

/// For the table or record that was read last.
void warn_of_dropped_moment(const History& history, Case& into) {
  const SampledSpan& span = into.sampled_spans.back();
  if (history(span.last) == 0.0 || into.planned_end().value_or(HUGE_VAL) <= span.last) return;
  into.run_warnings.push_back(
      fmt::format("{} ends at t = {:.9g} with the value {:.9g}, and the moment then drops to zero; "
                  "continue it to the end of the run",
                  span.name, span.last, history(span.last)));
}

void read_load(const Section& section, Case& into) {
  const Section::Keys kinds{"body", "traction", "pressure", "force", "gravity", "moment"};
  const std::string key = section.one_of(kinds);
  Load load;
  load.name = section.path();
  load.kind = static_cast<LoadKind>(section.match(key, key, kinds));
  if (load.kind == LoadKind::moment && is_shell(into.model))
    section.refuse(key, "cannot go with a shell; give a pair of forces");
  if (acts_at_point(load)) {
    read_place(section, into, load);
  } else {
    section.refuse_keys({"point", "parameter", "surface"}, "goes only with `force` or `moment`");
  }
  if (load.kind == LoadKind::traction || load.kind == LoadKind::pressure) {
    load.sides = read_loaded_sides(section, into);
  } else {
    section.refuse_keys({"side", "where", "boundary"}, "goes only with `traction` or `pressure`");
  }
  if (load.kind == LoadKind::body || load.kind == LoadKind::gravity)
    section.refuse_keys({"patch"},
                        "does not go with `" + key + "`; use a formula that is zero elsewhere");
  if (load.kind == LoadKind::pressure && is_shell(into.model) && section.has("where")) {
    into.warnings.push_back(
        load.name +
        ".where chooses edges of a shell, so the pressure acts in its plane. For a "
        "part of the surface, give it a formula that is zero elsewhere, or `patch`");
  }
  if (section.has("follow")) load.follows = section.flag("follow");
  if (load.kind == LoadKind::pressure && !section.has("follow") && !is_linear(into.model)) {
    into.run_warnings.push_back(
        load.name +
        " keeps the direction and the area of the undeformed side; give follow "
        "= true for a real pressure, or follow = false");
  }
  std::vector<Formula> separable =
      key == "moment" ? read_moment(section, into.model) : section.formulas(key);
  std::vector<Formula> moving(separable.size(), Formula("0"));
  for (std::size_t c = 0; c < separable.size(); ++c) {
    if (!section.blame(key, [&] { return is_separable(separable[c]); }))
      std::swap(separable[c], moving[c]);
  }
  const std::size_t spans = into.sampled_spans.size();
  const TimeFunction factor = read_factor(section, Quantity::force, into);
  if (key == "moment" && into.sampled_spans.size() > spans)
    warn_of_dropped_moment(factor.history, into);
  const bool moves =
      std::any_of(moving.begin(), moving.end(), std::mem_fn(&Formula::depends_on_time));
  for (const PrescribedMotion::Term& term : read_terms(section, key, separable, factor)) {
    load.value = term.displacement;
    load.time = term.time;
    if (!moves || !is_zero(load.value)) into.model.loads.push_back(load);
  }
  if (!moves) return;
  load.moving_value = [moving](double time) {
    VectorFunction value;
    for (const Formula& formula : moving) value.push_back(formula.at_time(time));
    return value;
  };
  load.value = load.moving_value(0.0);
  load.time = factor.history;
  into.model.loads.push_back(load);
}

GroundMotion read_ground_motion(const Section& section, Case& into) {
  GroundMotion motion;
  const int components = component_count(into.model);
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
    motion.acceleration = read_recorded(section, Quantity::acceleration, into).history;
  } else {
    section.refuse_keys({"step", "units", "column", "time_units"}, "goes only with `file`");
    motion.acceleration =
        scaled(read_history(section, "acceleration", Quantity::acceleration, into).history,
               section.has("scale") ? section.number("scale") : 1.0);
  }
  return motion;
}

}  // namespace

void read_conditions(const Section& root, Case& into) {
  Model& model = into.model;
  read_boundaries(root, into);
  for (const Section& section : root.tables(
           "load", with_side_keys({"body", "traction", "pressure", "force", "gravity", "moment",
                                   "follow", "point", "parameter", "surface", "time"}))) {
    read_load(section, into);
  }
  for (const Section& section :
       root.tables("ground_motion", with_record_keys({"acceleration", "direction"}), false)) {
    model.ground_motions.push_back(read_ground_motion(section, into));
  }
  read_probes(root, into);
}

}  // namespace dualdyn
