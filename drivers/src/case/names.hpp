#pragma once

#include <algorithm>
#include <string>
#include <utility>
#include <vector>

#include <dualdyn/model.hpp>
#include <dualdyn/time_stepping.hpp>

// What case files, options and tables call the choices. The first of each is the default.

namespace dualdyn {

template <class Value>
using Names = std::vector<std::pair<std::string, Value>>;

inline Names<MaterialModel> material_names() {
  return {{"elastic", MaterialModel::elastic},
          {"wave", MaterialModel::wave},
          {"st-venant-kirchhoff", MaterialModel::st_venant_kirchhoff},
          {"neo-hookean", MaterialModel::neo_hookean},
          {"plastic", MaterialModel::plastic}};
}

inline Names<Mass> mass_names() {
  return {{"dual", Mass::dual},
          {"dual-row-sum", Mass::dual_row_sum},
          {"inverse-gram", Mass::inverse_gram},
          {"row-sum", Mass::row_sum},
          {"consistent", Mass::consistent}};
}

inline Names<TimeScheme> integrator_names() {
  return {{"cdm", TimeScheme::cdm},
          {"cdm4", TimeScheme::cdm4},
          {"rk4", TimeScheme::rk4},
          {"cdm4-mass", TimeScheme::cdm4_mass}};
}

inline Names<Quadrature> quadrature_names() {
  return {
      {"reduced", Quadrature::reduced}, {"gauss", Quadrature::gauss}, {"lean", Quadrature::lean}};
}

inline Names<Kernel> kernel_names() {
  return {{"auto", Kernel::automatic},
          {"tile", Kernel::tile},
          {"kronecker", Kernel::kronecker},
          {"team", Kernel::team},
          {"reference", Kernel::reference}};
}

inline Names<Precision> precision_names() {
  return {{"double", Precision::double_precision}, {"single", Precision::single_precision}};
}

/// A scheme with its integrator. Other keys override its parts.
struct Preset {
  Scheme scheme;
  TimeScheme integrator = TimeScheme::cdm;

  /// The scheme with another mass. The parts that belong to the preset's own mass are dropped.
  Scheme with_mass(Mass mass) const {
    if (mass == scheme.mass) return scheme;
    Scheme other;
    other.mass = mass;
    other.quadrature = scheme.quadrature;
    return other;
  }
};

inline Names<Preset> preset_names() {
  return {{"default", {}}, {"high-order", {high_order_scheme(), TimeScheme::cdm4_mass}}};
}

template <class Value>
std::string name_of(Value value, const Names<Value>& names) {
  return std::find_if(names.begin(), names.end(),
                      [&](const auto& entry) { return entry.second == value; })
      ->first;
}

/// The name must be among them.
template <class Value>
Value value_of(const std::string& name, const Names<Value>& names) {
  return std::find_if(names.begin(), names.end(),
                      [&](const auto& entry) { return entry.first == name; })
      ->second;
}

}  // namespace dualdyn
