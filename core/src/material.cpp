#include "material.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include <dualdyn/error.hpp>

#include "message.hpp"
#include "validation.hpp"

namespace dualdyn {

MaterialField::MaterialField(Material material, int dimension, std::string key)
    : material_(std::move(material)),
      dimension_(dimension),
      key_(std::move(key)),
      selective_(dimension > 1 && !is_shell() &&
                 material_.selective_integration.value_or(is_plastic(material_))) {
  const auto check = [&](const Function& function, const char* name) {
    if (function.constant()) positive(function, name, {});
  };
  check(material_.density, ".density");
  check(material_.area, ".area");
  if (is_shell()) check(*material_.thickness, ".thickness");
  if (material_.law) {
    if (material_.law->dimension != dimension) {
      throw InputError(key_ + ".law", message("is for ", material_.law->dimension,
                                              " dimensions, but the patches have ", dimension));
    }
    if (material_.plane_stress)
      throw InputError(key_ + ".plane", "has no effect on a law of your own; remove it");
  } else if (material_.model == MaterialModel::wave) {
    check(material_.modulus, ".modulus");
  } else {
    check(material_.young, ".young");
    if (uniform_poisson()) poisson({});
  }
  if (dimension != 1 && material_.area.constant() != 1.0) {
    throw InputError(key_ + ".area", "only a 1D bar has a cross-section; remove it");
  }
  if (material_.plane_stress && components() != 2 && !is_shell()) {
    throw InputError(key_ + ".plane", "only 2D elasticity can be plane stress; remove it");
  }
  if (material_.plane_stress && material_.model == MaterialModel::neo_hookean) {
    throw InputError(key_ + ".plane",
                     "a neo-Hookean solid has no plane stress here; use plane strain, 3D or "
                     "\"st-venant-kirchhoff\"");
  }
}

double MaterialField::area(const Point& position) const {
  if (is_shell()) return positive(*material_.thickness, ".thickness", position);
  return dimension_ == 1 ? positive(material_.area, ".area", position) : 1.0;
}

double MaterialField::inertia(const Point& position) const {
  return positive(material_.density, ".density", position) * area(position);
}

Moduli MaterialField::moduli(const Point& position) const {
  if (material_.model == MaterialModel::wave) {
    return {positive(material_.modulus, ".modulus", position), 0.0};
  }
  const double young = positive(material_.young, ".young", position);
  if (dimension_ == 1) return {linear() ? young : young / 2, 0.0};
  const double nu = poisson(position);
  const double shear = young / (2 * (1 + nu));
  const double lame = 2 * shear * nu / (material_.plane_stress || is_shell() ? 1 - nu : 1 - 2 * nu);
  if (part_ == ModuliPart::all) return {shear, lame};
  return part_ == ModuliPart::shear ? Moduli{shear, -2 * shear} : Moduli{0.0, lame + 2 * shear};
}

std::array<double, 2> MaterialField::speeds(const Point& position) const {
  const Moduli own = moduli(position);
  const double density = inertia(position) / area(position);
  const double fastest = components() == 1 && linear() ? own.shear : own.lame + 2 * own.shear;
  return {std::sqrt((components() == 1 ? fastest : own.shear) / density),
          std::sqrt(fastest / density)};
}

std::vector<StressPart> MaterialField::parts() const {
  if (selective_) return {StressPart::shear, StressPart::pressure};
  if (material_.bulk_viscosity) return {StressPart::whole, StressPart::pressure};
  return {StressPart::whole};
}

double MaterialField::pressure_modulus(const Point& position) const {
  if (!selective_) return 0.0;
  const Moduli own = moduli(position);
  return is_plastic(material_) ? own.lame + 2 * own.shear / 3 - kept_bulk_modulus() : own.lame;
}

double MaterialField::kept_bulk_modulus() const {
  const Moduli own = moduli({});
  const double bulk = own.lame + 2 * own.shear / 3;
  return selective_ ? 0.02 * std::min(own.shear, bulk) : bulk;
}

double MaterialField::yield_stress(const Point& position) const {
  const Plasticity& plasticity = material_.plasticity;
  return plasticity.curve.empty() ? positive(plasticity.yield_stress, ".yield_stress", position)
                                  : plasticity.curve.front()[1];
}

double MaterialField::positive(const Function& function, const char* key,
                               const Point& position) const {
  const double value = function(position);
  if (value > 0.0 && std::isfinite(value)) return value;
  throw InputError(key_ + key, message("must be positive and finite, but is ", value,
                                       where(function, position)));
}

double MaterialField::poisson(const Point& position) const {
  const double value = material_.poisson(position);
  if (value < 0.0 && !is_plastic(material_) && selective_) {
    throw InputError(key_ + ".poisson",
                     message("cannot be negative with selective integration, but is ", value,
                             where(material_.poisson, position)));
  }
  if (value > -1.0 && value < 0.5) return value;
  throw InputError(key_ + ".poisson", message("must be above -1 and below 0.5, but is ", value,
                                              where(material_.poisson, position)));
}

std::string MaterialField::where(const Function& function, const Point& position) const {
  return function.constant() ? "" : " at " + describe(position, dimension_);
}

FiniteResponse finite_response(MaterialModel model, const Moduli& moduli, const Matrix3& gradient) {
  Matrix3 f = gradient;
  for (int i = 0; i < 3; ++i) f[i][i] += 1.0;
  const Matrix3 cofactor{cross(f[1], f[2]), cross(f[2], f[0]), cross(f[0], f[1])};
  FiniteResponse response;
  response.volume_ratio = dot(f[0], cofactor[0]);
  if (model == MaterialModel::neo_hookean) {
    const double log_j = std::log(response.volume_ratio);
    const double on_cofactor = (moduli.lame * log_j - moduli.shear) / response.volume_ratio;
    response.energy = (moduli.lame * log_j / 2 - moduli.shear) * log_j;
    for (int i = 0; i < 3; ++i) {
      response.energy += moduli.shear * (dot(f[i], f[i]) - 1) / 2;
      for (int j = 0; j < 3; ++j)
        response.stress[i][j] = moduli.shear * f[i][j] + on_cofactor * cofactor[i][j];
    }
    return response;
  }
  Matrix3 green{};
  for_each_index(whole({3, 3, 3}), [&](const Index3& at) {
    const auto [i, j, k] = at;
    green[i][j] += (f[k][i] * f[k][j] - (i == j && j == k ? 1.0 : 0.0)) / 2;
  });
  const Matrix3 second = linear_stress(moduli, green, 3);
  for (int i = 0; i < 3; ++i) {
    response.energy += dot(second[i], green[i]) / 2;
    for (int j = 0; j < 3; ++j) response.stress[i][j] = dot(f[i], second[j]);
  }
  return response;
}

Matrix3 true_stress(const MaterialField& material, const Point& position, Matrix3 gradient) {
  const Moduli moduli = material.moduli(position);
  const int components = material.components();
  const bool plane_strain = components == 2 && !material.plane_stress();
  if (material.linear()) {
    Matrix3 stress = linear_stress(moduli, gradient, components);
    if (plane_strain) stress[2][2] = moduli.lame * (gradient[0][0] + gradient[1][1]);
    return stress;
  }
  // σ = P Fᵀ / det F. In plane stress, det F holds the change of thickness: E_zz = -λ̄ tr E / 2μ.
  const FiniteResponse response = finite_response(material.model(), moduli, gradient);
  for (int i = 0; i < 3; ++i) gradient[i][i] += 1.0;
  double volume = response.volume_ratio;
  if (material.plane_stress()) {
    const double twice_trace = dot(gradient[0], gradient[0]) + dot(gradient[1], gradient[1]) - 2;
    volume *= std::sqrt(std::max(0.0, 1 - moduli.lame * twice_trace / (2 * moduli.shear)));
  }
  Matrix3 stress{};
  const int size = plane_strain ? 3 : components;
  for_each_index(whole({size, size, 1}), [&](const Index3& at) {
    stress[at[0]][at[1]] = dot(response.stress[at[0]], gradient[at[1]]) / volume;
  });
  return stress;
}

int material_number(const Model& model, int patch) {
  int found = -1;
  for (std::size_t i = 0; i < model.materials.size(); ++i) {
    const std::vector<int>& named = model.materials[i].patches;
    if (std::find(named.begin(), named.end(), patch) != named.end()) return static_cast<int>(i);
    if (named.empty()) found = static_cast<int>(i);
  }
  return found;
}

std::string material_key(const Model& model, int material) {
  return model.materials.size() == 1 ? "material" : message("material[", material, "]");
}

bool has_sparse_rule(const Model& model, int patch) {
  const Patch& own = model.patches[patch];
  // At degree 2 the reduced rule is the sparse one, unless an element is a block by itself.
  bool is_sparse = model.scheme.quadrature != Quadrature::gauss;
  for (int d = 0; is_sparse && d < own.dimension(); ++d) {
    const std::vector<Index> parts = span_parts(model, patch, d);
    is_sparse = refined_degree(own, model.refinement, d) == 2 &&
                (parts.size() == 1 || *std::min_element(parts.begin(), parts.end()) > 1);
  }
  return is_sparse;
}

MaterialField material_of(const Model& model, int patch) {
  const int number = material_number(model, patch);
  const Patch& own = model.patches[patch];
  MaterialField material(model.materials[number], own.dimension(), material_key(model, number));
  if (material.selective() && has_sparse_rule(model, patch)) material.keep_pressure();
  return material;
}

bool is_linear(const Model& model) {
  return std::all_of(model.materials.begin(), model.materials.end(),
                     [](const Material& material) { return is_linear(material); });
}

bool has_own_law(const Model& model) {
  return std::any_of(model.materials.begin(), model.materials.end(),
                     [](const Material& material) { return material.law != nullptr; });
}

bool has_attenuation(const Model& model) {
  return std::any_of(model.materials.begin(), model.materials.end(),
                     [](const Material& material) { return material.attenuation.has_value(); });
}

bool has_history(const Model& model) {
  return std::any_of(model.materials.begin(), model.materials.end(),
                     [](const Material& material) { return has_history(material); });
}

bool has_probe_stresses(const Model& model) {
  return has_history(model) || is_shell(model);
}

Material linearised(Material material) {
  if (is_linear(material)) return material;
  // λ is negative where ν is, and such a solid does not lock while it is elastic.
  if (is_plastic(material) && !material.thickness)
    material.selective_integration =
        material.selective_integration.value_or(true) && material.poisson({}) >= 0.0;
  material.model = MaterialModel::elastic;
  material.bulk_viscosity.reset();
  return material;
}

Model without_wave_losses(Model model) {
  model.absorbing_layers.clear();
  for (Material& material : model.materials) material.attenuation.reset();
  return model;
}

}  // namespace dualdyn
