#include "system/reaction_moments.hpp"

#include <algorithm>

#include "material.hpp"

namespace dualdyn {

int moment_axes(const Model& model) {
  const int components = component_count(model);
  return components * (components - 1) / 2;
}

bool has_moment(const Model& model, const PrescribedMotion& motion) {
  const auto is_clamped = [&](const Side& side) {
    return std::any_of(model.clamped_sides.begin(), model.clamped_sides.end(),
                       [&](const Side& own) {
                         return own.patch == side.patch && own.direction == side.direction &&
                                own.upper == side.upper;
                       });
  };
  const auto* held = motion.components.data();
  const bool holds_all = std::count(held, held + component_count(model), false) == 0;
  // The arm would jump where the body repeats.
  const bool is_periodic = model.joining.periodic != std::array<bool, 3>{};
  return moment_axes(model) > 0 && !is_periodic && (holds_all || is_linear(model)) &&
         std::none_of(motion.sides.begin(), motion.sides.end(), is_clamped);
}

std::vector<VectorFunction> rotations_of(const VectorFunction& arm) {
  std::vector<VectorFunction> rotations;
  for (int axis = arm.size() == 3 ? 0 : 2; axis < 3; ++axis) {
    const int next = (axis + 1) % 3;
    const int last = (axis + 2) % 3;
    VectorFunction& rotation = rotations.emplace_back(arm.size());
    rotation[next] = [along = arm[last]](const Point& position) { return -along(position); };
    rotation[last] = arm[next];
  }
  return rotations;
}

VectorFunction position_arm(int components) {
  VectorFunction arm;
  for (int c = 0; c < components; ++c)
    arm.emplace_back([c](const Point& position) { return position[c]; });
  return arm;
}

}  // namespace dualdyn
