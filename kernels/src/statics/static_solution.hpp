#pragma once

#include "system/system.hpp"

namespace dualdyn {

struct StaticSolution {
  Field displacement;
  double strain_energy = 0.0;
  std::vector<double> reactions;  ///< by prescribed motion and component
  double error = 0.0;             ///< of the solve: relative, in the norm of the energy
};

/// Solves K u = f(time). The system must have plain test functions. Throws InputError if the
/// supports leave a rigid motion free, or a material is not linear.
StaticSolution static_solution(const Model& model, System& system, double time);

/// With a mass that only serves as the preconditioner, and in double precision.
Model with_static_scheme(Model model);

/// Throws InputError for `key` if the supports leave a rigid motion free.
void require_no_rigid_motion(const Domain& domain, const std::string& key);

}  // namespace dualdyn
