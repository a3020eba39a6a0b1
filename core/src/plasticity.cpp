#include "plasticity.hpp"

#include <algorithm>
#include <cmath>

#include <dualdyn/error.hpp>

#include "message.hpp"

namespace dualdyn {
namespace {

void require_positive(double value, const std::string& key) {
  if (!(value > 0.0 && std::isfinite(value)))
    throw InputError(key, message("must be positive, not ", value));
}

void require_not_negative(double value, const std::string& key) {
  if (!(value >= 0.0 && std::isfinite(value)))
    throw InputError(key, message("must be zero or positive, not ", value));
}

void check_flow_curve(const std::vector<std::array<double, 2>>& curve, double shear,
                      const std::string& key) {
  if (curve.size() > most_curve_rows)
    throw InputError(key, message("has ", curve.size(), " rows, but may have ", most_curve_rows));
  if (curve.front()[0] != 0.0) {
    throw InputError(key, message("its rows are [plastic strain, stress], and the first must have "
                                  "the strain 0, not ",
                                  curve.front()[0]));
  }
  for (std::size_t row = 0; row < curve.size(); ++row) {
    const auto [strain, stress] = curve[row];
    if (!(stress > 0.0 && std::isfinite(stress + strain)))
      throw InputError(key, message("row ", row + 1, " needs a positive stress, not ", stress));
    if (row == 0) continue;
    const double span = strain - curve[row - 1][0];
    if (!(span > 0.0))
      throw InputError(key, message("the plastic strains must rise, but do not in row ", row + 1));
    if (curve[row - 1][1] - stress > shear * span) {
      throw InputError(key, message("the stress falls faster than the shear modulus in row ",
                                    row + 1, ", so no single state belongs to a strain"));
    }
  }
}

void check_johnson_cook(const JohnsonCook& given, const std::string& key) {
  require_not_negative(given.b, key + ".b");
  require_positive(given.n, key + ".n");
  if (given.n > 10.0) throw InputError(key + ".n", message("must be at most 10, not ", given.n));
  require_not_negative(given.c, key + ".c");
  require_positive(given.m, key + ".m");
  require_positive(given.reference_rate, key + ".reference_rate");
  require_positive(given.specific_heat, key + ".specific_heat");
  if (!(given.heat_share >= 0.0 && given.heat_share <= 1.0))
    throw InputError(key + ".heat_share", message("must be from 0 to 1, not ", given.heat_share));
  const double start = given.temperature.value_or(given.reference_temperature);
  if (!std::isfinite(start + given.reference_temperature + given.melting_temperature) ||
      given.melting_temperature <= std::max(start, given.reference_temperature)) {
    throw InputError(key + ".melting_temperature",
                     "must be above the reference temperature and that at the start");
  }
}

void check_plasticity(const MaterialField& material, int dimension) {
  const Material& given = material.given();
  const Plasticity& plasticity = given.plasticity;
  const std::string& key = material.key();
  const auto require_constant = [&](const Function& function, const char* name) {
    if (!function.constant())
      throw InputError(key + name, "cannot vary in this plastic material; give each patch its own");
  };
  require_constant(given.young, ".young");
  if (dimension > 1) require_constant(given.poisson, ".poisson");
  require_not_negative(plasticity.hardening, key + ".hardening");
  const bool has_curve = !plasticity.curve.empty();
  if (plasticity.hardening != 0.0 && (has_curve || plasticity.johnson_cook))
    throw InputError(key + ".hardening", "cannot go with a table, or with johnson_cook");
  const double shear = material.moduli({}).shear;
  if (has_curve) check_flow_curve(plasticity.curve, shear, key + ".yield_stress");
  if (plasticity.johnson_cook) {
    if (has_curve) throw InputError(key + ".yield_stress", "must be one number for johnson_cook");
    require_constant(plasticity.yield_stress, ".yield_stress");
    require_constant(given.density, ".density");
    check_johnson_cook(*plasticity.johnson_cook, key + ".johnson_cook");
  }
  if ((has_curve || plasticity.yield_stress.constant()) && material.yield_stress({}) > shear) {
    throw InputError(key + ".yield_stress",
                     message("is above the shear modulus, ", shear,
                             ", but the law is for small elastic strains; check the units"));
  }
}

}  // namespace

double static_strength(const MaterialField& material, double yield_stress, double strain,
                       double work) {
  const Plasticity& given = material.given().plasticity;
  if (const auto& own = given.johnson_cook) {
    const double temperature = temperature_after(*own, material.given().density({}), work);
    const double melted = (temperature - own->reference_temperature) /
                          (own->melting_temperature - own->reference_temperature);
    return (yield_stress + own->b * std::pow(strain, own->n)) *
           (1 - std::pow(std::clamp(melted, 0.0, 1.0), own->m));
  }
  if (given.curve.empty()) return yield_stress + given.hardening * strain;
  const auto above = std::upper_bound(given.curve.begin(), given.curve.end(), strain,
                                      [](double own, const auto& row) { return own < row[0]; });
  const auto [first_strain, first_stress] = *(above - 1);
  if (above == given.curve.end()) return first_stress;
  return first_stress +
         ((*above)[1] - first_stress) * (strain - first_strain) / ((*above)[0] - first_strain);
}

double initial_variable(const MaterialField& material, const Point& position, int variable) {
  if (material.is_shell()) variable %= ShellVariables::per_layer;
  if (!is_plastic(material.given()) || variable != PlasticVariables::strength) return 0.0;
  return static_strength(material, material.yield_stress(position), 0.0, 0.0);
}

void check_inelasticity(const MaterialField& material, int dimension) {
  const Material& given = material.given();
  const std::string& key = material.key();
  const bool is_nonlinear =
      is_plastic(given) || (!given.law && given.model == MaterialModel::neo_hookean);
  if (is_plastic(given) && given.plane_stress && !material.is_shell()) {
    throw InputError(key + ".plane",
                     "a plastic solid has no plane stress here; use plane strain, or a thin body "
                     "in 3D");
  }
  if (is_plastic(given)) check_plasticity(material, dimension);
  if (const auto& viscosity = given.bulk_viscosity) {
    if (!is_nonlinear)
      throw InputError(key + ".bulk_viscosity", "needs a plastic or a neo-Hookean solid");
    require_not_negative(viscosity->linear, key + ".bulk_viscosity.linear");
    require_not_negative(viscosity->quadratic, key + ".bulk_viscosity.quadratic");
  }
  if (!material.selective() || is_nonlinear) return;
  if (given.law || given.model != MaterialModel::elastic)
    throw InputError(key + ".selective_integration",
                     "needs an elastic, a neo-Hookean or a plastic solid");
  if (given.plane_stress)
    throw InputError(key + ".selective_integration", "is not needed: plane stress does not lock");
  if (given.attenuation)
    throw InputError(key + ".selective_integration", "cannot go with attenuation");
}

}  // namespace dualdyn
