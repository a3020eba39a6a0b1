#include "validation.hpp"

#include <array>
#include <cmath>
#include <numeric>
#include <set>

#include <dualdyn/error.hpp>

#include "geometry.hpp"
#include "material.hpp"
#include "message.hpp"
#include "obstacles.hpp"
#include "plasticity.hpp"
#include "relaxation.hpp"
#include "shell_checks.hpp"

namespace dualdyn {
namespace {

void check_patches(const Model& model) {
  if (model.patches.empty()) throw InputError("geometry", "has no patch");
  const int dimension = model.patches.front().dimension();
  for (std::size_t i = 0; i < model.patches.size(); ++i) {
    if (model.patches[i].dimension() == dimension) continue;
    throw InputError("geometry", message("patch ", i, " has ", model.patches[i].dimension(),
                                         " dimensions, but patch 0 has ", dimension));
  }
  const std::optional<double>& tolerance = model.joining.tolerance;
  if (tolerance && !(*tolerance > 0.0 && std::isfinite(*tolerance)))
    throw InputError("geometry.tolerance", message("must be positive, not ", *tolerance));
}

void check_refinement(const Model& model, const Patch& patch) {
  for (int d = 0; d < patch.dimension(); ++d) {
    const int own = patch.knots()[d].degree();
    const int degree = refined_degree(patch, model.refinement, d);
    if (degree < own || degree > max_degree) {
      throw InputError(
          "geometry.degree",
          message("must be from the geometry's own degree in direction ", direction_name(d), ", ",
                  own, ", to ", max_degree, ", not ", degree));
    }
    if (model.refinement.subdivisions[d] < 1) {
      throw InputError("geometry.subdivisions",
                       message("must be at least 1, not ", model.refinement.subdivisions[d]));
    }
    const int reproduction = model.scheme.reproduction ? (*model.scheme.reproduction)[d] : degree;
    if (reproduction < 0 || reproduction > degree) {
      throw InputError("scheme.reproduction",
                       message("must be 0 to the degree, ", degree, ", not ", reproduction));
    }
  }
}

void check_span_parts(const Model& model) {
  const auto& all = model.refinement.span_parts;
  if (all.empty()) return;
  bool fits = all.size() == model.patches.size();
  for (std::size_t i = 0; fits && i < all.size(); ++i) {
    for (int d = 0; d < model.patches[i].dimension(); ++d) {
      const std::vector<Index>& parts = all[i][d];
      fits = fits && parts.size() + 1 == model.patches[i].knots()[d].breaks().size() &&
             *std::min_element(parts.begin(), parts.end()) >= 1;
    }
  }
  if (!fits) throw InputError("geometry", "span_parts needs a positive number for every span");
}

void check_scheme(const Scheme& scheme) {
  const bool exact = scheme.mass == Mass::inverse_gram;
  if (scheme.corrections < 0 ||
      (scheme.corrections > (exact ? 1 : 0) && scheme.mass != Mass::dual)) {
    throw InputError("scheme.corrections",
                     "must be 0, positive with mass = \"dual\", or 1 with mass = \"inverse-gram\"");
  }
  if (scheme.end_masses && !exact)
    throw InputError("scheme.end_masses", "needs mass = \"inverse-gram\"");
  if (!(scheme.tolerance > 0.0 && scheme.tolerance <= 1e-3)) {
    throw InputError("scheme.tolerance",
                     message("must be above 0 and at most 1e-3, not ", scheme.tolerance));
  }
}

void check_patch_number(const Model& model, int patch, const std::string& key) {
  if (patch < 0 || patch >= static_cast<int>(model.patches.size())) {
    throw InputError(key, message("there is no patch ", patch, "; they run from 0 to ",
                                  model.patches.size() - 1));
  }
}

void check_materials(const Model& model) {
  if (model.materials.empty()) throw InputError("material", "is missing");
  check_shell(model);
  std::set<int> taken;  // -1 stands for the rest
  for (std::size_t i = 0; i < model.materials.size(); ++i) {
    const Material& material = model.materials[i];
    const std::string key = material_key(model, static_cast<int>(i));
    if (is_wave(material) != is_wave(model.materials.front()))
      throw InputError(key + ".model", "a model is either all \"wave\" or all solid");
    if (material.patches.empty() && !taken.insert(-1).second)
      throw InputError(key, "only one material may leave out `patches`; name its patches");
    for (const int patch : material.patches) {
      check_patch_number(model, patch, key + ".patches");
      if (!taken.insert(patch).second)
        throw InputError(key + ".patches", message("patch ", patch, " has a material already"));
    }
    const MaterialField field(material, model.patches.front().dimension(), key);
    check_attenuation(field);
    check_inelasticity(field, model.patches.front().dimension());
  }
  for (int patch = 0; patch < static_cast<int>(model.patches.size()); ++patch) {
    if (taken.count(patch) + taken.count(-1) == 0)
      throw InputError("material", message("patch ", patch, " has none; add it to `patches`"));
  }
}

/// What needs the moduli cannot work with a law of the user's.
void check_own_laws(const Model& model) {
  std::vector<Side> absorbing = model.absorbing_sides;
  for (const AbsorbingLayer& layer : model.absorbing_layers) absorbing.push_back(layer.side);
  for (const Side& side : absorbing) {
    if (material_of(model, side.patch).law() != nullptr)
      throw InputError("boundary", describe(side) + " can absorb only with a built-in material");
  }
  if (!has_own_law(model)) return;
  if (model.scheme.kernel == Kernel::kronecker || model.scheme.kernel == Kernel::reference)
    throw InputError("scheme.kernel", "a law of your own needs the tile or the team kernel");
  if (model.scheme.mass == Mass::dual_row_sum)
    throw InputError("scheme.mass", "dual-row-sum takes only built-in materials; use \"dual\"");
}

void check_side(const Model& model, const Side& side, const std::string& key) {
  check_patch_number(model, side.patch, key + ".patch");
  const int dimension = model.patches.front().dimension();
  if (side.direction < 0 || side.direction >= dimension) {
    throw InputError(key + ".side",
                     message("a ", dimension, "D patch has no direction ", side.direction));
  }
}

/// A load or a contact may also have the surface of a shell.
void check_loaded_side(const Model& model, const Side& side, const std::string& key) {
  check_side(model, is_shell(model) && is_face(side) ? Side{0, false, side.patch} : side, key);
}

void check_location(const Model& model, const Location& location, const std::string& key) {
  check_patch_number(model, location.patch, key + ".patch");
  const int dimension =
      location.parametric ? model.patches.front().dimension() : space_dimension(model);
  for (int d = 0; d < 3; ++d) {
    const double entry = location.coordinates[d];
    const std::string place = describe(location.coordinates, std::max(dimension, d + 1));
    if (!std::isfinite(entry) || (d >= dimension && entry != 0.0)) {
      throw InputError(key + (location.parametric ? ".parameter" : ".point"),
                       message(place, " is no place in a ", dimension, "D body"));
    }
    if (location.parametric && (entry < 0.0 || entry > 1.0)) {
      throw InputError(key + ".parameter",
                       place + " is outside the body; each parameter runs from 0 to 1");
    }
  }
}

void check_count(const VectorFunction& field, int expected, const std::string& key) {
  if (static_cast<int>(field.size()) != expected) {
    throw InputError(key,
                     message("expected ", expected, expected == 1 ? " component" : " components",
                             ", found ", field.size()));
  }
}

void check_loads(const Model& model, int components) {
  for (std::size_t i = 0; i < model.loads.size(); ++i) {
    const Load& load = model.loads[i];
    const std::string key = load_key(model, i);
    const bool pressure = load.kind == LoadKind::pressure;
    const bool moment = load.kind == LoadKind::moment;
    check_count(load.value,
                pressure ? 1 : components * (moment ? model.patches.front().dimension() : 1),
                load_value_key(model, i));
    if (moment && load.moves())
      throw InputError(key,
                       "a moment has a fixed point, and is a sum of tensors times functions of t");
    if (pressure && is_wave(model.materials.front())) {
      throw InputError(key + ".pressure", "a scalar wave has no direction; give a traction");
    }
    if (acts_at_point(load)) check_location(model, load.location, key);
    if ((pressure || load.kind == LoadKind::traction) && load.sides.empty()) {
      throw InputError(key, "a surface load needs a side");
    }
    for (const Side& side : load.sides) check_loaded_side(model, side, key);
    if (load.path && load.kind != LoadKind::force)
      throw InputError(key, "only a force at a point has a path");
    if (!load.follows) continue;
    if (!pressure) throw InputError(key + ".follow", "goes only with `pressure`");
    if (load.moves()) throw InputError(key + ".follow", "cannot go with a pressure that moves");
    if (is_linear(model)) {
      throw InputError(
          key + ".follow",
          "needs a nonlinear solid; a linear one has its loads on the undeformed body");
    }
  }
}

void check_ground_motion(const GroundMotion& motion, int components) {
  if (!motion.acceleration) throw InputError("ground_motion", "has no acceleration");
  const double length = norm(motion.direction);
  if (!(length > 0.0) || !std::isfinite(length)) {
    throw InputError("ground_motion.direction", "must be finite and not zero");
  }
  for (int c = components; c < 3; ++c) {
    if (motion.direction[c] != 0.0) {
      throw InputError("ground_motion.direction",
                       message("the solution has no ", "xyz"[c], " component"));
    }
  }
}

void check_boundary(const Model& model, int components) {
  for (const Support& support : model.supports) check_side(model, support.side, "boundary");
  for (const Side& side : model.absorbing_sides) check_side(model, side, "boundary");
  for (const Side& side : model.clamped_sides) check_side(model, side, "boundary");
  for (const Side& side : model.sliding_sides) {
    check_side(model, side, "boundary");
    if (components == 1) throw InputError("boundary.fix", "a scalar field has no normal component");
    if (model.scheme.mass == Mass::dual_row_sum)
      throw InputError("scheme.mass", "dual-row-sum has no slanted supports; use \"dual\"");
  }
  for (const PrescribedMotion& motion : model.prescribed_motions) {
    if (motion.sides.empty()) throw InputError("boundary", "a prescribed motion needs a side");
    for (const Side& side : motion.sides) check_side(model, side, "boundary");
    for (const PrescribedMotion::Term& term : motion.terms)
      check_count(term.displacement, components, "boundary.displacement");
  }
}

void check_wave_losses(const Model& model) {
  for (const AbsorbingLayer& layer : model.absorbing_layers) {
    check_side(model, layer.side, "boundary");
    if (!(layer.thickness > 0.0 && std::isfinite(layer.thickness)))
      throw InputError("boundary.absorbing_layer",
                       message("must be positive, not ", layer.thickness));
    if (!material_of(model, layer.side.patch).linear()) {
      throw InputError("boundary.absorbing_layer",
                       describe(layer.side) + " needs a linear material for its layer");
    }
  }
  const bool attenuates = has_attenuation(model);
  if (attenuates && (!is_linear(model) || has_own_law(model)))
    throw InputError("material", "attenuation needs all materials to be linear and built in");
  if (attenuates && model.damping.stiffness != 0.0)
    throw InputError("damping", "stiffness damping cannot go with attenuation; keep one of them");
  if (!attenuates && model.absorbing_layers.empty()) return;
  const std::string what = attenuates ? "attenuation" : "absorbing layers";
  if (model.scheme.mass == Mass::dual_row_sum)
    throw InputError("scheme.mass", "dual-row-sum cannot go with " + what + "; use \"dual\"");
  if (model.initial.equilibrium) {
    throw InputError(
        "initial.static",
        "cannot go with " + what + "; run `static` for the lasting loads, and add its result");
  }
}

void check_contacts(const Model& model) {
  std::set<std::string> names;
  for (const PrescribedMotion& motion : model.prescribed_motions) names.insert(motion.name);
  for (std::size_t i = 0; i < model.contacts.size(); ++i) {
    const Contact& contact = model.contacts[i];
    const std::string key = contact_key(i);
    if (is_wave(model.materials.front())) throw InputError(key, "needs a solid, not a scalar wave");
    check_obstacle(contact, space_dimension(model), key);
    for (const Side& side : contact.sides) check_loaded_side(model, side, key);
    if (contact.name.empty()) throw InputError(key + ".name", "must not be empty");
    if (!names.insert(contact.name).second)
      throw InputError(key + ".name", "a boundary or an earlier contact has the same name");
    if (model.scheme.mass == Mass::dual_row_sum)
      throw InputError("scheme.mass", "dual-row-sum cannot go with contact; use \"dual\"");
    if (!model.absorbing_layers.empty()) throw InputError(key, "cannot go with absorbing layers");
  }
}

/// Of two supports that hold the same component of a side, one would have no effect.
void check_conflicts(const Model& model, int components) {
  std::set<std::array<int, 4>> held;
  const auto hold = [&](const Side& side, const std::array<bool, 3>& which) {
    bool twice = false;
    for (int c = 0; c < components; ++c)
      twice =
          (which[c] && !held.insert({side.patch, side.direction, side.upper ? 1 : 0, c}).second) ||
          twice;
    return twice;
  };
  for (const Support& support : model.supports) hold(support.side, support.components);
  for (const PrescribedMotion& motion : model.prescribed_motions) {
    for (const Side& side : motion.sides) {
      if (!hold(side, motion.components)) continue;
      throw InputError(
          "boundary",
          message(describe(side), " is held by \"", motion.name,
                  "\" and by another boundary in the same component; keep one of them"));
    }
  }
}

void check_probes(const Model& model) {
  const std::vector<Probe>& probes = model.probes;
  std::set<std::string> names;
  for (std::size_t i = 0; i < probes.size(); ++i) {
    const std::string key = message("probe[", i, "]");
    check_location(model, probes[i].location, key);
    if (probes[i].name.empty()) throw InputError(key + ".name", "must not be empty");
    if (!names.insert(probes[i].name).second) {
      throw InputError(key + ".name", "an earlier probe is also called \"" + probes[i].name + "\"");
    }
  }
}

}  // namespace

std::vector<Index> span_parts(const Model& model, int patch, int direction) {
  const Refinement& refinement = model.refinement;
  if (!refinement.span_parts.empty()) return refinement.span_parts[patch][direction];
  std::vector<Index> parts(model.patches[patch].knots()[direction].breaks().size() - 1,
                           refinement.subdivisions[direction]);
  return parts;
}

RefinedCounts refined_counts(const Model& model, int patch, int direction) {
  const Patch& own = model.patches[patch];
  const KnotVector coarse =
      own.knots()[direction].elevated(refined_degree(own, model.refinement, direction));
  const std::vector<Index> parts = span_parts(model, patch, direction);
  const double elements = std::accumulate(parts.begin(), parts.end(), 0.0);
  return {elements,
          static_cast<double>(coarse.size()) + elements - static_cast<double>(parts.size())};
}

double control_point_count(const Model& model) {
  double sum = 0.0;
  for (int patch = 0; patch < static_cast<int>(model.patches.size()); ++patch) {
    double count = 1.0;
    for (int d = 0; d < model.patches[patch].dimension(); ++d)
      count *= refined_counts(model, patch, d).points;
    sum += count;
  }
  return sum;
}

std::string load_key(const Model& model, std::size_t load) {
  return model.loads[load].name.empty() ? message("load[", load, "]") : model.loads[load].name;
}

std::string load_value_key(const Model& model, std::size_t load) {
  constexpr std::array names{".body", ".traction", ".pressure", ".force", ".gravity", ".moment"};
  return load_key(model, load) + names.at(static_cast<std::size_t>(model.loads[load].kind));
}

void validate(const Model& model) {
  check_patches(model);
  check_materials(model);
  const int components = component_count(model);
  for (const Patch& patch : model.patches) check_refinement(model, patch);
  check_span_parts(model);
  check_scheme(model.scheme);
  check_boundary(model, components);
  check_conflicts(model, components);
  check_wave_losses(model);
  check_own_laws(model);
  check_contacts(model);
  check_loads(model, components);
  for (const GroundMotion& motion : model.ground_motions) check_ground_motion(motion, components);
  if (!model.initial.displacement.empty()) {
    check_count(model.initial.displacement, components, "initial.displacement");
  }
  if (model.initial.equilibrium && !is_zero(model.initial.displacement))
    throw InputError("initial.static", "sets the displacement, so leave out `displacement`");
  if (!model.initial.velocity.empty()) {
    check_count(model.initial.velocity, components, "initial.velocity");
  }
  for (const auto& [key, value] : {std::pair{"damping.mass", model.damping.mass},
                                   {"damping.stiffness", model.damping.stiffness}}) {
    if (!(value >= 0.0) || !std::isfinite(value))
      throw InputError(key, message("must be zero or positive, not ", value));
  }
  check_probes(model);
}

}  // namespace dualdyn
