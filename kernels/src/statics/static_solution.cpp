#include "statics/static_solution.hpp"

#include <dualdyn/error.hpp>

#include "message.hpp"
#include "statics/rigid_motions.hpp"
#include "statics/settled_start.hpp"
#include "statics/static_solver.hpp"
#include "system/model_forces.hpp"
#include "system/prescribed_motions.hpp"

namespace dualdyn {

void require_no_rigid_motion(const Domain& domain, const std::string& key) {
  const std::map<int, FreeMotions> bodies = free_rigid_motions(domain);
  for (const auto& [body, motions] : bodies) {
    if (motions.count == 0) continue;
    std::string kinds;
    for (const char axis : motions.axes)
      kinds += (kinds.empty() ? "slide along " : ", ") + std::string(1, axis);
    if (motions.count > static_cast<int>(motions.axes.size()))
      kinds += kinds.empty() ? "turn, or slide at a slant" : ", and turn or slide at a slant";
    throw InputError(key,
                     message("the supports leave a rigid motion free",
                             bodies.size() > 1 ? message(" to the body with patch ", body) : "",
                             ", so there is no single static solution: it can ", kinds,
                             "; fix more sides or components, or model a part with `symmetry`"));
  }
}

Model with_static_scheme(Model model) {
  model.scheme.mass = Mass::dual;
  model.scheme.corrections = 0;
  model.scheme.end_masses = false;
  model.scheme.precision = Precision::double_precision;
  return without_wave_losses(std::move(model));
}

StaticSolution static_solution(const Model& model, System& system, double time,
                               const Execution& execution) {
  if (has_history(model)) {
    throw InputError("material.model",
                     "the static solution is for materials without history; choose \"elastic\", or "
                     "`run` with initial.static = true");
  }
  if (!model.contacts.empty()) {
    throw InputError("contact",
                     "the static solution has none; `run` with slow loads and damping instead");
  }
  require_no_rigid_motion(system.domain(), "boundary");
  const Phase phase("dualdyn::static_solution");
  const FieldAlgebra& algebra = system.algebra();
  const PrescribedMotions motions(model, system, true);
  const Field force = algebra.allocate("dualdyn::static_force");
  LoadsAtRest(model, system).add_at(time, 1.0, force);
  StaticSolution solution;
  solution.displacement = motions.size() > 0 ? motions.displacement_at(algebra, time)
                                             : algebra.allocate("dualdyn::displacement");
  std::optional<StaticSolver> solver;
  if (system.linear()) {
    solution.error = solver.emplace(system).solve(force, solution.displacement);
  } else {
    SettledStart nonlinear(model, system, execution);
    nonlinear.find_equilibrium(solution.displacement, time, "`static`");
    solution.is_unstable = nonlinear.is_unstable(solution.displacement);
  }
  algebra.scale(-1.0, force);
  solution.strain_energy = system.executor().total([&](double* slot) {
    (solver ? solver->stiffness() : system.stiffness())
        .add(1.0, solution.displacement, force, {slot});
  }) / 2;
  const std::vector<double> forces = motions.functionals().read(force);
  solution.reactions.assign(forces.begin() + motions.size(),
                            forces.begin() + motions.force_functionals());
  motions.find_moments(forces.data() + motions.force_functionals(), time, solution.moments);
  return solution;
}

}  // namespace dualdyn
