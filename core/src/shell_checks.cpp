#include "shell_checks.hpp"

#include <tuple>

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

/// Control points that stand twice make a kink in smooth splines, and nothing would hold its angle.
void check_tangents_at_knots(const Patch& patch, std::size_t number) {
  for (int d = 0; d < 2; ++d) {
    const std::vector<double> breaks = patch.knots()[d].breaks();
    std::array<std::vector<double>, 3> points;
    points[1 - d] = {knot_at(patch.knots()[1 - d], 0.47)};
    for (std::size_t i = 1; i + 1 < breaks.size(); ++i) {
      points[d].insert(points[d].end(),
                       {(breaks[i - 1] + 2 * breaks[i]) / 3, std::nextafter(breaks[i], -HUGE_VAL),
                        breaks[i], (2 * breaks[i] + breaks[i + 1]) / 3});
    }
    if (points[d].empty()) continue;
    const BasisTables tables = tabulate(patch.knots(), points);
    const Box all = whole({tables[0].size(), tables[1].size(), 1});
    GridMap map(patch, tables, all);
    for (Index k = 0; k < all.count(); k += 2) {
      const MappedPoint a = map(unflatten(k, all.size()));
      const MappedPoint b = map(unflatten(k + 1, all.size()));
      const auto& [on_knot, beside] = k % 4 == 0 ? std::tie(b, a) : std::tie(a, b);
      if (std::abs(on_knot.determinant) >= 1e-5 * std::abs(beside.determinant)) continue;
      throw InputError("geometry",
                       message("the tangent along ", direction_name(d), " vanishes inside patch ",
                               number, ", at ", describe(on_knot.position, 3),
                               ", where control points coincide; make a kink with a repeated "
                               "knot, or with two patches"));
    }
  }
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
  for (std::size_t i = 0; i < model.patches.size(); ++i)
    check_tangents_at_knots(model.patches[i], i);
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
