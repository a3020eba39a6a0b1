#pragma once

#include <algorithm>
#include <string>

#include <dualdyn/model.hpp>

namespace dualdyn {

/// Throws InputError for every fault that shows without building the spaces. Costs no memory.
void validate(const Model& model);

/// The degree of the solution in a direction.
inline int refined_degree(const Patch& patch, const Refinement& refinement, int direction) {
  const int degree = refinement.degree[direction];
  return degree == 0 ? patch.knots()[direction].degree() : degree;
}

/// Into how many elements each span of the geometry is cut.
std::vector<Index> span_parts(const Model& model, int patch, int direction);

/// The elements and the control points of the refined space in a direction. They are doubles, since
/// absurd input must not overflow them.
struct RefinedCounts {
  double elements;
  double points;
};
RefinedCounts refined_counts(const Model& model, int patch, int direction);
double control_point_count(const Model& model);

/// Whether a field is absent, or all its components are the number zero.
inline bool is_zero(const VectorFunction& field) {
  return std::all_of(field.begin(), field.end(),
                     [](const Function& function) { return function.constant() == 0.0; });
}

/// The coordinates of a location, however it is given.
inline Point position_of(const Location& location, const Model& model) {
  return location.parametric ? model.patches[location.patch].position(location.coordinates)
                             : location.coordinates;
}

/// What errors call a load, and its value.
std::string load_key(const Model& model, std::size_t load);
std::string load_value_key(const Model& model, std::size_t load);

inline bool acts_on_body(const Load& load) {
  return load.kind == LoadKind::body || load.kind == LoadKind::gravity;
}

inline bool acts_at_point(const Load& load) {
  return load.kind == LoadKind::force || load.kind == LoadKind::moment;
}

/// Of a side of a shell: whether it is its surface, and not an edge.
inline bool is_face(const Side& side) {
  return side.direction == 2;
}

/// None for a load on the body, whatever sides it names.
inline std::vector<Side> loaded_sides(const Load& load) {
  return acts_on_body(load) ? std::vector<Side>() : load.sides;
}

}  // namespace dualdyn
