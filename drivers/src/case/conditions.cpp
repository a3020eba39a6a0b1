#include "case/conditions.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <map>
#include <set>
#include <utility>

#include <fmt/core.h>

#include "case/histories.hpp"
#include "case/places.hpp"
#include "case/sides.hpp"
#include "geometry.hpp"
#include "material.hpp"
#include "message.hpp"
#include "slides.hpp"
#include "validation.hpp"

namespace dualdyn {
namespace {

Section::Keys axis_names(int count) {
  Section::Keys names{"x", "y", "z"};
  names.resize(count);
  return names;
}

TimeFunction read_factor(const Section& section, Quantity quantity, Case& into) {
  if (section.has("time")) return read_history(section, "time", quantity, into);
  return {BoundedHistory{[](double) { return 1.0; }}};
}

/// A field times a factor. Formulas with t in them give a term for each function of
/// time.
std::vector<PrescribedMotion::Term> read_terms(const Section& section, const std::string& key,
                                               const std::vector<Formula>& formulas,
                                               const TimeFunction& factor) {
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
  std::vector<PrescribedMotion::Term> terms;
  for (const auto& [time, components] : sums) {
    PrescribedMotion::Term& term = terms.emplace_back();
    for (const std::string& sum : components)
      term.displacement.push_back(sum.empty() ? Function() : Formula(sum).at_time(0.0));
    term.time = multiplied(factor.history, Formula(time).history());
    term.starts_displaced = factor.starts_displaced;
    term.starts_moving = factor.starts_moving;
  }
  return terms;
}

std::array<bool, 3> read_fixed(const Section& section, const Model& model) {
  Section::Keys names = axis_names(component_count(model));
  names.insert(names.end(), {"all", "normal"});
  std::array<bool, 3> fixed{};
  for (const std::string& name : section.texts("fix")) {
    const std::size_t index = section.match("fix", name, names);
    for (std::size_t c = 0; c < 3; ++c)
      fixed[c] = fixed[c] || (c == index && name != "normal") || name == "all";
  }
  return fixed;
}

/// The axis to which a side is normal; nothing if it is slanted.
std::optional<int> normal_axis(const Section& section, const Model& model, const Side& side) {
  if (is_wave(model.materials.front()))
    section.refuse("fix",
                   "a scalar field has no normal component; a free side is a plane of symmetry");
  const std::optional<Point> normal = flat_normal(model.patches[side.patch], side);
  if (!normal && is_shell(model)) {
    section.refuse(section.has("symmetry") ? "symmetry" : "fix",
                   describe(side) +
                       " does not meet a plane at a right angle; name the components to "
                       "`fix`, and add clamp = true if it must not turn");
  }
  if (!normal) section.refuse("fix", describe(side) + " is not flat, so it has no single normal");
  for (int c = 0; c < 3; ++c) {
    if (std::hypot((*normal)[(c + 1) % 3], (*normal)[(c + 2) % 3]) < 1e-6) return c;
  }
  return std::nullopt;
}

/// Without a name the sides go straight into the model. With one, they add to the `motion`.
void fix_normals(const Section& section, PrescribedMotion& motion, Model& model) {
  std::set<std::optional<int>> axes;
  for (const Side& side : motion.sides) axes.insert(normal_axis(section, model, side));
  if (section.has("name")) {
    const std::optional<int> axis = *axes.begin();
    if (axes.size() > 1 || !axis) {
      section.refuse("name",
                     "the reaction of \"normal\" is reported only for sides that are all "
                     "normal to the same axis; leave out the name");
    }
    motion.components[*axis] = true;
    return;
  }
  for (const Side& side : motion.sides) {
    if (const std::optional<int> axis = normal_axis(section, model, side)) {
      model.supports.push_back({side, {axis == 0, axis == 1, axis == 2}});
    } else {
      model.sliding_sides.push_back(side);
    }
  }
}

void read_displacement(const Section& section, PrescribedMotion& motion, Case& into) {
  const int components = component_count(into.model);
  std::vector<Formula> formulas;
  motion.components = {};
  for (const std::optional<Formula>& formula : section.formulas_or("displacement", "free")) {
    if (formulas.size() < 3) motion.components[formulas.size()] = formula.has_value();
    formulas.push_back(formula.value_or(Formula("0")));
  }
  if (static_cast<int>(formulas.size()) != components) {
    section.refuse("displacement",
                   fmt::format("expected {} components, each a formula or \"free\", found {}",
                               components, formulas.size()));
  }
  if (motion.components == std::array<bool, 3>{})
    section.refuse("displacement", "leaves every component free");
  motion.terms = read_terms(section, "displacement", formulas,
                            read_factor(section, Quantity::displacement, into));
}

/// Dashpots, or a layer.
void read_absorbing(const Section& section, const std::string& key, const std::vector<Side>& sides,
                    Case& into) {
  Model& model = into.model;
  section.refuse_keys({"name"}, "goes only with `fix` or `displacement`, whose reaction it names");
  if (key == "absorbing" && !section.flag(key)) return;
  for (const Side& side : sides) {
    const std::vector<Side>& outer = into.topology.outer_sides;
    if (std::count(outer.begin(), outer.end(), side) == 0)
      section.refuse(key, describe(side) + " is no outer side");
    if (key == "absorbing_layer") {
      model.absorbing_layers.push_back({side, section.positive(key)});
    } else if (std::count(model.absorbing_sides.begin(), model.absorbing_sides.end(), side) == 0) {
      model.absorbing_sides.push_back(side);
    }
  }
}

/// A support with a name is a prescribed motion without terms, since those report their reactions.
void read_boundary(const Section& section, Case& into) {
  Model& model = into.model;
  const bool clamps = section.has("clamp") && section.flag("clamp");
  const bool mirrors = section.has("symmetry") && section.flag("symmetry");
  if (mirrors) section.refuse_keys({"displacement", "clamp"}, "cannot go with `symmetry`");
  if (clamps || mirrors)
    section.refuse_keys({"absorbing", "absorbing_layer"}, "needs a boundary of its own");
  const std::string key =
      (clamps || mirrors) && !section.has("displacement")
          ? "fix"
          : section.one_of({"fix", "displacement", "absorbing", "absorbing_layer"});
  if (key != "displacement") section.refuse_keys({"time"}, "goes only with `displacement`");
  PrescribedMotion motion{section.has("name") ? section.text("name") : section.path(),
                          read_sides(section, into),
                          {},
                          {}};
  if (key == "absorbing" || key == "absorbing_layer")
    return read_absorbing(section, key, motion.sides, into);
  if (clamps || (mirrors && is_shell(model)))
    model.clamped_sides.insert(model.clamped_sides.end(), motion.sides.begin(), motion.sides.end());
  if (key == "fix") {
    motion.components =
        section.has("fix") ? read_fixed(section, model) : std::array{clamps, clamps, clamps};
    const std::vector<std::string> names =
        section.has("fix") ? section.texts("fix") : Section::Keys();
    if (mirrors || std::count(names.begin(), names.end(), "normal") > 0)
      fix_normals(section, motion, model);
  }
  if (key == "fix" && !section.has("name")) {
    for (const Side& side : motion.sides) model.supports.push_back({side, motion.components});
    return;
  }
  if (motion.name.empty()) section.refuse("name", "must not be empty");
  for (const PrescribedMotion& other : model.prescribed_motions) {
    if (other.name == motion.name) section.refuse("name", "an earlier boundary has the same name");
  }
  if (key == "displacement") read_displacement(section, motion, into);
  model.prescribed_motions.push_back(motion);
}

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
  for (const Section& section :
       root.tables("boundary", with_side_keys({"fix", "displacement", "time", "absorbing",
                                               "absorbing_layer", "name", "clamp", "symmetry"}))) {
    read_boundary(section, into);
  }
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
