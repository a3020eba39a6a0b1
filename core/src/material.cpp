#include "material.hpp"

#include <cmath>
#include <utility>

#include <dualdyn/error.hpp>

#include "message.hpp"

namespace dualdyn {

MaterialField::MaterialField(Material material, int dimension)
    : material_(std::move(material)), dimension_(dimension) {
  const auto check = [&](const Function& function, const char* key) {
    if (function.constant()) positive(function, key, {});
  };
  check(material_.density, "material.density");
  check(material_.area, "material.area");
  if (material_.model == MaterialModel::wave) {
    check(material_.modulus, "material.modulus");
  } else {
    check(material_.young, "material.young");
    if (uniform_poisson()) poisson({});
  }
  if (dimension != 1 && material_.area.constant() != 1.0) {
    throw InputError("material.area", "only a 1D bar has a cross-section; remove it");
  }
  if (material_.plane_stress && components() != 2) {
    throw InputError("material.plane", "only 2D elasticity can be plane stress; remove it");
  }
}

double MaterialField::area(const Point& position) const {
  return dimension_ == 1 ? positive(material_.area, "material.area", position) : 1.0;
}

double MaterialField::inertia(const Point& position) const {
  return positive(material_.density, "material.density", position) * area(position);
}

Moduli MaterialField::moduli(const Point& position) const {
  if (material_.model == MaterialModel::wave) {
    return {positive(material_.modulus, "material.modulus", position), 0.0};
  }
  const double young = positive(material_.young, "material.young", position);
  if (dimension_ == 1) return {young, 0.0};
  const double nu = poisson(position);
  const double shear = young / (2 * (1 + nu));
  return {shear, 2 * shear * nu / (material_.plane_stress ? 1 - nu : 1 - 2 * nu)};
}

double MaterialField::positive(const Function& function, const char* key,
                               const Point& position) const {
  const double value = function(position);
  if (value > 0.0 && std::isfinite(value)) return value;
  throw InputError(
      key, message("must be positive and finite, but is ", value, where(function, position)));
}

double MaterialField::poisson(const Point& position) const {
  const double value = material_.poisson(position);
  if (value > -1.0 && value < 0.5) return value;
  throw InputError("material.poisson", message("must be above -1 and below 0.5, but is ", value,
                                               where(material_.poisson, position)));
}

std::string MaterialField::where(const Function& function, const Point& position) const {
  return function.constant() ? "" : " at " + describe(position, dimension_);
}

}  // namespace dualdyn
