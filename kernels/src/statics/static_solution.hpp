#pragma once

#include "system/system.hpp"

namespace dualdyn {

struct StaticSolution {
  Field displacement;
  double strain_energy = 0.0;
  std::vector<double> reactions;  ///< by prescribed motion and component
  std::vector<Point> moments;     ///< as in Sample::reaction_moments
  std::optional<double> error;    ///< of a linear solve: relative, in the norm of the energy
  bool is_unstable = false;
};

/// Solves f_int(u) = f(time). The system must have plain test functions, and this execution. Throws
/// InputError if the supports leave a rigid motion free, or a material has history.
StaticSolution static_solution(const Model& model, System& system, double time,
                               const Execution& execution = {});

/// With a mass that only serves as the preconditioner, and in double precision.
Model with_static_scheme(Model model);

/// Throws InputError for `key` if the supports leave a rigid motion free.
void require_no_rigid_motion(const Domain& domain, const std::string& key);

}  // namespace dualdyn
