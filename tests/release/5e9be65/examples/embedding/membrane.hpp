#pragma once

#include <cmath>

#include <dualdyn/model.hpp>

inline const double pi = std::acos(-1.0);

/// The unit square with a wave speed of 1, fixed all round and released in its lowest mode. That
/// has ω² = 2 π².
inline dualdyn::Model membrane() {
  dualdyn::Model model;
  model.patches = {dualdyn::Patch::box({1.0, 1.0})};
  model.refinement = {{3, 3}, {32, 32}};
  dualdyn::Material& material = model.materials.emplace_back();
  material.model = dualdyn::MaterialModel::wave;
  material.density = material.modulus = 1.0;
  for (int side = 0; side < 4; ++side) model.supports.push_back({{side / 2, side % 2 == 1}});
  model.initial.displacement = {
      [](const dualdyn::Point& x) { return std::sin(pi * x[0]) * std::sin(pi * x[1]); }};
  model.probes = {{"centre", {{0.5, 0.5}}}};
  return model;
}
