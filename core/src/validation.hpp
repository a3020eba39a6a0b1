#pragma once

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

/// What errors call a load, and its value.
std::string load_key(const Model& model, std::size_t load);
std::string load_value_key(const Model& model, std::size_t load);

}  // namespace dualdyn
