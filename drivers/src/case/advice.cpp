#include "case/advice.hpp"

#include <algorithm>
#include <set>

#include <fmt/core.h>

#include "material.hpp"
#include "message.hpp"
#include "slides.hpp"
#include "validation.hpp"

namespace dualdyn {
namespace {

void warn_of_idle_input(Case& into) {
  const Model& model = into.model;
  if (!model.ground_motions.empty() && model.supports.empty() && model.prescribed_motions.empty() &&
      model.absorbing_sides.empty() && model.sliding_sides.empty() && model.contacts.empty()) {
    into.warnings.emplace_back(
        "the ground motion has no support to act through, so the results are only the ground's own "
        "motion, reversed; add a [[boundary]] with `fix`");
  }
  const std::optional<double> end = into.planned_end();
  for (const SampledSpan& span : into.sampled_spans) {
    if (span.last > 0.0 && !(end && span.first > *end)) continue;
    into.warnings.push_back(fmt::format(
        "{} has the times {:.9g} to {:.9g}, which lie outside the run; it begins at t = 0",
        span.name, span.first, span.last));
  }
}

void warn_of_locking(Case& into) {
  const Model& model = into.model;
  if (component_count(model) == 1) return;
  for (std::size_t i = 0; i < model.patches.size(); ++i) {
    for (int d = 0; d < model.patches[i].dimension(); ++d) {
      if (model.patches[i].knots()[d].degree() > 1) continue;
      into.warnings.push_back(fmt::format(
          "without geometry.degree, direction {} of patch {} has degree 1, which locks in shear: "
          "a body that bends can be many times too stiff; give degree = 2 or more",
          direction_name(d), i));
      return;
    }
  }
}

void warn_of_volume_locking(Case& into) {
  const Model& model = into.model;
  for (int patch = 0; patch < static_cast<int>(model.patches.size()); ++patch) {
    const Material& given = model.materials[material_number(model, patch)];
    const Patch& own = model.patches[patch];
    const bool has_cure =
        given.model == MaterialModel::neo_hookean ||
        (given.model == MaterialModel::elastic && !given.attenuation && !given.plane_stress);
    if (!has_cure || given.thickness || given.selective_integration || own.dimension() == 1 ||
        given.poisson(own.position({0.47, 0.52, 0.49})) < 0.495 || has_sparse_rule(model, patch))
      continue;
    return into.warnings.push_back(
        material_key(model, material_number(model, patch)) +
        " is nearly incompressible, so a coarse mesh is too stiff; give it "
        "selective_integration = true, or false to keep it so without this warning");
  }
}

bool is_held(const Model& model, const Side& side, int component) {
  const auto holds = [&](const Support& own) {
    return own.side == side && own.components[component];
  };
  const auto moves = [&](const PrescribedMotion& own) {
    return own.components[component] && std::count(own.sides.begin(), own.sides.end(), side) > 0;
  };
  return std::any_of(model.supports.begin(), model.supports.end(), holds) ||
         std::any_of(model.prescribed_motions.begin(), model.prescribed_motions.end(), moves);
}

bool moves_side(const Model& model, const Load& load, const Side& side) {
  if (is_shell(model) && is_face(side)) return true;
  const bool pressure = load.kind == LoadKind::pressure;
  const std::vector<Side>& sliding = model.sliding_sides;
  if (pressure && std::count(sliding.begin(), sliding.end(), side) > 0) return false;
  const std::optional<Point> normal =
      pressure ? flat_normal(model.patches[side.patch], side) : std::nullopt;
  for (int c = 0; c < component_count(model); ++c) {
    const bool acts = pressure ? !normal || std::abs((*normal)[c]) > 1e-6
                               : load.moves() || load.value[c].constant() != 0.0;
    if (acts && !is_held(model, side, c)) return true;
  }
  return false;
}

/// A load that was separated has several terms of one name.
void warn_of_loads_on_supports(Case& into) {
  const Model& model = into.model;
  std::set<std::string> idle;
  for (const Load& load : model.loads) {
    if (!load.sides.empty() && !is_zero(load.value)) idle.insert(load.name);
  }
  for (const Load& load : model.loads) {
    const auto moves = [&](const Side& side) { return moves_side(model, load, side); };
    if (std::any_of(load.sides.begin(), load.sides.end(), moves)) idle.erase(load.name);
  }
  for (const std::string& name : idle)
    into.warnings.push_back(name + " acts only where supports hold the body, so it moves nothing");
}

void warn_of_periodic_sides(Case& into) {
  const Model& model = into.model;
  std::vector<Side> used = model.sliding_sides;
  for (const Support& support : model.supports) used.push_back(support.side);
  for (const PrescribedMotion& motion : model.prescribed_motions)
    used.insert(used.end(), motion.sides.begin(), motion.sides.end());
  for (const Load& load : model.loads)
    used.insert(used.end(), load.sides.begin(), load.sides.end());
  for (const Interface& interface : into.topology.interfaces) {
    if (interface.period == Point{}) continue;
    const auto side = std::find_first_of(used.begin(), used.end(), interface.sides.begin(),
                                         interface.sides.end());
    if (side == used.end()) continue;
    into.warnings.push_back(
        describe(*side) +
        " is periodic, so its support or load lies inside the body, and acts on both ends");
    return;
  }
}

void warn_of_paths_outside(Case& into) {
  constexpr int samples = 40;
  const Model& model = into.model;
  const std::optional<double> end = into.planned_end();
  for (const Load& load : model.loads) {
    if (!load.path || !end) continue;
    std::vector<double> outside;
    for (int k = 0; k <= samples; ++k) {
      const double time = *end * k / samples;
      const Point position = load.path(time);
      const auto holds = [&](const Patch& patch) { return locate(patch, position).has_value(); };
      if (std::none_of(model.patches.begin(), model.patches.end(), holds)) outside.push_back(time);
    }
    if (outside.empty()) continue;
    into.warnings.push_back(fmt::format(
        "{}.point is outside the body for about {} % of the run, such as at t = {:.9g}; the force "
        "does not act there",
        load.name, 100 * outside.size() / (samples + 1), outside.front()));
  }
}

}  // namespace

void add_advice(Case& into) {
  warn_of_idle_input(into);
  if (into.model.refinement.degree[0] == 0) warn_of_locking(into);
  warn_of_volume_locking(into);
  warn_of_loads_on_supports(into);
  warn_of_periodic_sides(into);
  warn_of_paths_outside(into);
}

}  // namespace dualdyn
