#include "shell_checks.hpp"

#include <dualdyn/error.hpp>

#include "material.hpp"
#include "message.hpp"
#include "validation.hpp"

namespace dualdyn {
namespace {

constexpr int most_thickness_points = 33;

void refuse_with_shell(bool is_given, const std::string& key, const std::string& instead) {
  if (is_given) throw InputError(key, "cannot go with a shell; " + instead);
}

void check_shell_material(const Material& material, const std::string& key) {
  if (!material.thickness)
    throw InputError(key + ".thickness", "is missing; a model is either all shell or all solid");
  refuse_with_shell(material.law != nullptr, key + ".law", "use a built-in material");
  if (material.model == MaterialModel::wave || material.model == MaterialModel::neo_hookean) {
    throw InputError(key + ".model",
                     "a shell is \"elastic\", \"st-venant-kirchhoff\" or \"plastic\"");
  }
  refuse_with_shell(material.attenuation.has_value(), key + ".attenuation", "use [damping]");
  refuse_with_shell(material.bulk_viscosity.has_value(), key + ".bulk_viscosity", "remove it");
  refuse_with_shell(material.selective_integration == true, key + ".selective_integration",
                    "against locking, raise the degree");
  const int points = material.thickness_points;
  if (points < 3 || points > most_thickness_points || points % 2 == 0) {
    throw InputError(key + ".thickness_points", message("must be odd, and from 3 to ",
                                                        most_thickness_points, ", not ", points));
  }
}

void check_shell_scheme(const Scheme& scheme) {
  refuse_with_shell(scheme.quadrature == Quadrature::lean, "scheme",
                    "leave out the high-order preset and its lean rule");
  refuse_with_shell(scheme.end_masses, "scheme.end_masses", "use geometry.widen_ends");
  refuse_with_shell(scheme.mass == Mass::dual_row_sum, "scheme.mass", "use \"dual\"");
  refuse_with_shell(scheme.kernel == Kernel::kronecker, "scheme.kernel", "use \"auto\"");
}

void check_solid(const Model& model) {
  for (std::size_t i = 0; i < model.patches.size(); ++i) {
    if (model.patches[i].space_dimension() == model.patches[i].dimension()) continue;
    throw InputError("material.thickness",
                     message("is missing; patch ", i,
                             " is a surface that leaves the x-y plane, so the body is a shell"));
  }
  if (!model.clamped_sides.empty())
    throw InputError("boundary.clamp", "needs a shell; a solid is clamped by fix = \"all\"");
}

}  // namespace

void check_shell(const Model& model) {
  const auto has_thickness = [](const Material& own) { return own.thickness.has_value(); };
  if (std::none_of(model.materials.begin(), model.materials.end(), has_thickness))
    return check_solid(model);
  if (model.patches.front().dimension() != 2) {
    throw InputError("material.thickness",
                     message("makes a shell of a surface, but the patches have ",
                             model.patches.front().dimension(), " directions"));
  }
  for (int i = 0; i < static_cast<int>(model.materials.size()); ++i)
    check_shell_material(model.materials[i], material_key(model, i));
  for (const Patch& patch : model.patches) {
    if (refined_degree(patch, model.refinement, 0) < 2 ||
        refined_degree(patch, model.refinement, 1) < 2)
      throw InputError("geometry.degree", "a shell needs degree 2 or more in both directions");
  }
  check_shell_scheme(model.scheme);
  refuse_with_shell(!model.absorbing_sides.empty(), "boundary.absorbing", "use [damping]");
  refuse_with_shell(!model.absorbing_layers.empty(), "boundary.absorbing_layer", "use [damping]");
  for (std::size_t i = 0; i < model.loads.size(); ++i) {
    const Load& load = model.loads[i];
    refuse_with_shell(load.kind == LoadKind::moment, load_value_key(model, i),
                      "give a pair of forces");
    if (load.follows && !std::all_of(load.sides.begin(), load.sides.end(), is_face))
      throw InputError(load_key(model, i) + ".follow", "needs the surface of a shell, not an edge");
  }
}

}  // namespace dualdyn
