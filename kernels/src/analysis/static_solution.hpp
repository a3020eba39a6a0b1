#pragma once

#include "system/system.hpp"

namespace dualdyn {

struct StaticSolution {
  Field displacement;
  double strain_energy = 0.0;
  std::vector<double> reactions;  ///< by prescribed motion and component
};

/// Solves K u = f(time) by conjugate gradients. The system must have plain test functions. Throws
/// InputError if the supports leave a rigid motion free, or a material is not linear.
StaticSolution static_solution(const Model& model, System& system, double time);

}  // namespace dualdyn
