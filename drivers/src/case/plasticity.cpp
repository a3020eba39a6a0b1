#include "case/plasticity.hpp"

#include <fmt/core.h>

namespace dualdyn {
namespace {

JohnsonCook read_johnson_cook(const Section& section) {
  JohnsonCook constants;
  constants.b = section.number("b");
  constants.n = section.number("n");
  constants.c = section.number("c");
  constants.m = section.number("m");
  if (constants.c != 0.0 || section.has("reference_rate"))
    constants.reference_rate = section.number("reference_rate");
  constants.reference_temperature = section.number("reference_temperature");
  constants.melting_temperature = section.number("melting_temperature");
  constants.specific_heat = section.number("specific_heat");
  if (section.has("heat_share")) constants.heat_share = section.number("heat_share");
  if (section.has("temperature")) constants.temperature = section.number("temperature");
  return constants;
}

Plasticity read_plasticity(const Section& section) {
  Plasticity plasticity;
  if (section.is_list("yield_stress")) {
    for (const std::vector<double>& row : section.rows("yield_stress")) {
      if (row.size() != 2) {
        section.refuse(
            "yield_stress",
            fmt::format("each row is [plastic strain, stress], but row {} has {} numbers",
                        plasticity.curve.size() + 1, row.size()));
      }
      plasticity.curve.push_back({row[0], row[1]});
    }
    if (plasticity.curve.empty()) section.refuse("yield_stress", "has no rows");
  } else {
    const Formula yield = section.formula("yield_stress");
    if (yield.depends_on_time()) section.refuse("yield_stress", "cannot depend on t");
    plasticity.yield_stress = yield.at_time(0.0);
  }
  if (section.has("hardening")) plasticity.hardening = section.number("hardening");
  if (section.has("johnson_cook")) {
    plasticity.johnson_cook = read_johnson_cook(section.table(
        "johnson_cook", {"b", "n", "c", "m", "reference_rate", "reference_temperature",
                         "melting_temperature", "specific_heat", "heat_share", "temperature"}));
  }
  return plasticity;
}

std::optional<BulkViscosity> read_bulk_viscosity(const Section& section) {
  BulkViscosity viscosity;
  if (!section.is_table("bulk_viscosity"))
    return section.flag("bulk_viscosity") ? std::optional(viscosity) : std::nullopt;
  const Section table = section.table("bulk_viscosity", {"linear", "quadratic"});
  if (table.has("linear")) viscosity.linear = table.number("linear");
  if (table.has("quadratic")) viscosity.quadratic = table.number("quadratic");
  return viscosity;
}

}  // namespace

void read_inelasticity(const Section& section, Material& material) {
  if (material.model == MaterialModel::plastic) {
    material.plasticity = read_plasticity(section);
  } else {
    section.refuse_keys({"yield_stress", "hardening", "johnson_cook"},
                        "goes with model = \"plastic\"");
  }
  if (section.has("bulk_viscosity")) material.bulk_viscosity = read_bulk_viscosity(section);
  if (section.has("selective_integration"))
    material.selective_integration = section.flag("selective_integration");
}

}  // namespace dualdyn
