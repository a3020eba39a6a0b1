#include "case/boundaries.hpp"

#include <algorithm>
#include <cmath>
#include <set>

#include <fmt/core.h>

#include "case/sides.hpp"
#include "case/terms.hpp"
#include "material.hpp"
#include "message.hpp"
#include "slides.hpp"

namespace dualdyn {
namespace {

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
  if (is_shell(model) && !clamps && !mirrors && !section.has("absorbing") &&
      !section.has("absorbing_layer")) {
    if (!section.has("fix") && !section.has("displacement"))
      section.refuse(
          "fix", "is missing; an edge needs it, `displacement`, clamp = true or symmetry = true");
  }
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

}  // namespace

void read_boundaries(const Section& root, Case& into) {
  for (const Section& section :
       root.tables("boundary", with_side_keys({"fix", "displacement", "time", "absorbing",
                                               "absorbing_layer", "name", "clamp", "symmetry"}))) {
    read_boundary(section, into);
  }
}

}  // namespace dualdyn
