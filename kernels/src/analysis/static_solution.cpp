#include "analysis/static_solution.hpp"

#include <algorithm>
#include <map>

#include <dualdyn/error.hpp>

#include "algebra/conjugate_gradients.hpp"
#include "spectra/dense_eigen.hpp"
#include "system/model_forces.hpp"
#include "system/prescribed_motions.hpp"

namespace dualdyn {
namespace {

/// For each patch, the lowest patch of the body that it belongs to.
std::vector<int> find_bodies(const Domain& domain) {
  std::vector<int> bodies;
  for (const Space& space : domain.patches()) bodies.push_back(space.number());
  for (const Interface& interface : domain.topology().interfaces) {
    const auto [low, high] =
        std::minmax({bodies[interface.sides[0].patch], bodies[interface.sides[1].patch]});
    std::replace(bodies.begin(), bodies.end(), high, low);
  }
  return bodies;
}

/// Whether every rigid motion of a body moves one of its supports in a component that it holds.
bool is_held(const Model& model, const std::vector<Support>& supports, int components) {
  std::vector<Point> ends;
  for (const Support& support : supports) {
    const std::vector<Point>& net = model.patches[support.side.patch].control_points();
    ends.insert(ends.end(), net.begin(), net.end());
  }
  if (ends.empty()) return false;
  const Point centre = ends.front();
  const double size = Extent(ends).diagonal();
  const int motions = components * (components + 1) / 2;
  Eigen::MatrixXd gram = Eigen::MatrixXd::Zero(motions, motions);
  for (const Support& support : supports) {
    for (const Point& point : side_points(model.patches[support.side.patch], support.side)) {
      for (int c = 0; c < components; ++c) {
        if (!support.components[c]) continue;
        Eigen::VectorXd moved = Eigen::VectorXd::Unit(motions, c);
        // The rotations, in the planes of the coordinates c and other.
        for (int other = 0; other < components; ++other) {
          if (other != c)
            moved[components + c + other - 1] =
                (c < other ? 1 : -1) * (point[other] - centre[other]) / size;
        }
        gram += moved * moved.transpose();
      }
    }
  }
  const Eigensystem held = symmetric_eigensystem(gram, Eigen::MatrixXd::Identity(motions, motions));
  return held.values[0].real() > 1e-13 * gram.trace();
}

void check_supports(const Model& model, const Domain& domain) {
  const std::vector<int> bodies = find_bodies(domain);
  std::map<int, std::vector<Support>> by_body;
  for (const int body : bodies) by_body[body];
  for (const Support& support : model.supports)
    by_body[bodies[support.side.patch]].push_back(support);
  for (const PrescribedMotion& motion : model.prescribed_motions) {
    for (const Side& side : motion.sides)
      by_body[bodies[side.patch]].push_back({side, motion.components});
  }
  for (const auto& [body, supports] : by_body) {
    if (is_held(model, supports, domain.components())) continue;
    throw InputError(
        "boundary",
        message("the supports leave a rigid motion free",
                by_body.size() > 1 ? message(" to the body with patch ", body) : "",
                ", so there is no single static solution; fix more sides or components"));
  }
}

}  // namespace

StaticSolution static_solution(const Model& model, System& system, double time) {
  if (!system.linear()) {
    throw InputError("material.model",
                     "the static solution is for linear materials; choose \"elastic\", or `run` "
                     "with damping until the body is at rest");
  }
  check_supports(model, system.domain());
  const Phase phase("dualdyn::static_solution");
  const FieldAlgebra& algebra = system.algebra();
  const Loads loads = loads_of(model, system);
  const PrescribedMotions motions(model, system);
  const Field force = algebra.allocate("dualdyn::static_force");
  const Field driven = motions.displacement_at(algebra, time);
  loads.add_at(time, 1.0, force);
  if (driven.size() > 0) system.stiffness().add(-1.0, driven, force, {});
  StaticSolution solution{algebra.allocate("dualdyn::displacement"), 0.0, {}};
  if (!ConjugateGradients(algebra).solve(system.stiffness(), system.dual_mass(), force,
                                         solution.displacement, 1e-13,
                                         100'000 + 20 * algebra.whole_size())) {
    throw NumericalError("the static solution did not converge");
  }
  if (driven.size() > 0) algebra.combine(1.0, driven, 1.0, solution.displacement);
  algebra.set_zero(force);
  loads.add_at(time, -1.0, force);
  solution.strain_energy = system.executor().total([&](double* slot) {
    system.stiffness().add(1.0, solution.displacement, force, {slot});
  }) / 2;
  const std::vector<double> forces = motions.functionals().read(force);
  solution.reactions.assign(forces.begin() + motions.size(), forces.end());
  return solution;
}

}  // namespace dualdyn
