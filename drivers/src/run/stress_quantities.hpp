#pragma once

#include <algorithm>
#include <string>
#include <vector>

#include <dualdyn/time_stepping.hpp>

#include "material.hpp"

namespace dualdyn {

/// A result that follows from the stress at a point.
struct StressQuantity {
  const char* name;
  int count;
  const double* (*of)(const Sample& sample, std::size_t probe);
  bool is_vector = false;

  /// Such as "_xy"; empty for a single number.
  std::string suffix(int entry) const {
    constexpr std::array tensor{"_xx", "_yy", "_zz", "_xy", "_yz", "_xz"};
    constexpr std::array vector{"_x", "_y", "_z"};
    return count == 1 ? "" : is_vector ? vector[entry] : tensor[entry];
  }
};

/// Those that a model has, in the order of probes.csv.
inline std::vector<StressQuantity> stress_quantities(const Model& model) {
  using At = const Sample&;
  const auto stress = [](At at, std::size_t i) { return at.stresses[i].stress.data(); };
  if (is_wave(model.materials.front()))
    return {{"stress", model.patches.front().dimension(), stress, true}};
  std::vector<StressQuantity> all;
  if (is_shell(model)) {
    all = {{"membrane_force", 6,
            [](At at, std::size_t i) { return at.shell_stresses[i].membrane_force.data(); }},
           {"moment", 6, [](At at, std::size_t i) { return at.shell_stresses[i].moment.data(); }},
           {"bottom_stress", 6,
            [](At at, std::size_t i) { return at.shell_stresses[i].bottom_stress.data(); }}};
  }
  const int components = component_count(model);
  all.push_back(
      {is_shell(model) ? "top_stress" : "stress", components == 1 ? 1 : 2 * components, stress});
  all.push_back({"von_mises", 1, [](At at, std::size_t i) { return &at.stresses[i].von_mises; }});
  if (has_history(model)) {
    all.push_back(
        {"plastic_strain", 1, [](At at, std::size_t i) { return &at.stresses[i].plastic_strain; }});
  }
  if (std::any_of(model.materials.begin(), model.materials.end(), has_temperature)) {
    all.push_back(
        {"temperature", 1, [](At at, std::size_t i) { return &at.stresses[i].temperature; }});
  }
  return all;
}

}  // namespace dualdyn
