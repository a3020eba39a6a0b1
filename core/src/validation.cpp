#include "validation.hpp"

#include <array>
#include <cmath>
#include <set>

#include <dualdyn/error.hpp>

#include "geometry.hpp"
#include "material.hpp"
#include "message.hpp"

namespace dualdyn {
namespace {

void check_refinement(const Model& model) {
  const Patch& patch = model.patches.front();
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

void check_scheme(const Scheme& scheme) {
  if (scheme.corrections < 0 || (scheme.corrections > 0 && scheme.mass != Mass::dual)) {
    throw InputError("scheme.corrections", "must be 0, or positive with mass = \"dual\"");
  }
  if (!(scheme.tolerance > 0.0 && scheme.tolerance <= 1e-3)) {
    throw InputError("scheme.tolerance",
                     message("must be above 0 and at most 1e-3, not ", scheme.tolerance));
  }
}

void check_patch_number(int patch, const std::string& key) {
  if (patch != 0) {
    throw InputError(key + ".patch", message("there is no patch ", patch, "; the only one is 0"));
  }
}

void check_side(const Side& side, int dimension, const std::string& key) {
  check_patch_number(side.patch, key);
  if (side.direction < 0 || side.direction >= dimension) {
    throw InputError(key + ".side",
                     message("a ", dimension, "D patch has no direction ", side.direction));
  }
}

void check_location(const Location& location, int dimension, const std::string& key) {
  check_patch_number(location.patch, key);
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

void check_loads(const Model& model, int dimension, int components) {
  for (std::size_t i = 0; i < model.loads.size(); ++i) {
    const Load& load = model.loads[i];
    const std::string key = load_key(model, i);
    const bool pressure = load.kind == LoadKind::pressure;
    check_count(load.value, pressure ? 1 : components, load_value_key(model, i));
    if (pressure && model.materials.front().model == MaterialModel::wave) {
      throw InputError(key + ".pressure", "a scalar wave has no direction; give a traction");
    }
    if (load.kind == LoadKind::force) check_location(load.location, dimension, key);
    if ((pressure || load.kind == LoadKind::traction) && load.sides.empty()) {
      throw InputError(key, "a surface load needs a side");
    }
    for (const Side& side : load.sides) check_side(side, dimension, key);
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

void check_probes(const std::vector<Probe>& probes, int dimension) {
  std::set<std::string> names;
  for (std::size_t i = 0; i < probes.size(); ++i) {
    const std::string key = message("probe[", i, "]");
    check_location(probes[i].location, dimension, key);
    if (probes[i].name.empty()) throw InputError(key + ".name", "must not be empty");
    if (!names.insert(probes[i].name).second) {
      throw InputError(key + ".name", "an earlier probe is also called \"" + probes[i].name + "\"");
    }
  }
}

}  // namespace

RefinedCounts refined_counts(const Patch& patch, const Refinement& refinement, int direction) {
  const KnotVector coarse =
      patch.knots()[direction].elevated(refined_degree(patch, refinement, direction));
  const auto spans = static_cast<double>(coarse.breaks().size() - 1);
  const double elements = spans * static_cast<double>(refinement.subdivisions[direction]);
  return {elements, static_cast<double>(coarse.size()) + elements - spans};
}

double control_point_count(const Model& model) {
  const Patch& patch = model.patches.front();
  double count = 1.0;
  for (int d = 0; d < patch.dimension(); ++d)
    count *= refined_counts(patch, model.refinement, d).points;
  return count;
}

std::string load_key(const Model& model, std::size_t load) {
  return model.loads[load].name.empty() ? message("load[", load, "]") : model.loads[load].name;
}

std::string load_value_key(const Model& model, std::size_t load) {
  constexpr std::array names{".body", ".traction", ".pressure", ".force"};
  return load_key(model, load) + names.at(static_cast<std::size_t>(model.loads[load].kind));
}

void validate(const Model& model) {
  if (model.patches.size() != 1) {
    throw InputError("geometry", message("expected one patch, found ", model.patches.size()));
  }
  if (model.materials.size() != 1) {
    throw InputError("material", message("expected one material, found ", model.materials.size()));
  }
  const int dimension = model.patches.front().dimension();
  const int components = MaterialField(model.materials.front(), dimension).components();
  check_refinement(model);
  check_scheme(model.scheme);
  for (const Support& support : model.supports) check_side(support.side, dimension, "boundary");
  check_loads(model, dimension, components);
  for (const GroundMotion& motion : model.ground_motions) check_ground_motion(motion, components);
  if (!model.initial.displacement.empty()) {
    check_count(model.initial.displacement, components, "initial.displacement");
  }
  if (!model.initial.velocity.empty()) {
    check_count(model.initial.velocity, components, "initial.velocity");
  }
  if (!(model.damping.mass >= 0.0) || !std::isfinite(model.damping.mass)) {
    throw InputError("damping.mass", message("must be zero or positive, not ", model.damping.mass));
  }
  check_probes(model.probes, dimension);
}

}  // namespace dualdyn
