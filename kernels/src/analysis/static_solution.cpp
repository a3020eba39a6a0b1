#include "analysis/static_solution.hpp"

#include <dualdyn/error.hpp>

#include "setup/conjugate_gradients.hpp"
#include "spectra/dense_eigen.hpp"
#include "stepping/loads.hpp"

namespace dualdyn {
namespace {

/// Whether every rigid motion moves some support in a component that it holds.
bool is_held(const Model& model, int components) {
  const Patch& patch = model.patches.front();
  const Point centre = patch.position({0.5, 0.5, 0.5});
  double size = 0.0;
  for (const Point& point : patch.control_points()) {
    for (int d = 0; d < 3; ++d) size = std::max(size, std::abs(point[d] - centre[d]));
  }
  const int motions = components * (components + 1) / 2;
  Eigen::MatrixXd gram = Eigen::MatrixXd::Zero(motions, motions);
  for (const Support& support : model.supports) {
    for (const Point& point : side_points(patch, support.side)) {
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

}  // namespace

Field static_solution(const Model& model, System& system, double time) {
  if (!is_held(model, system.space().components())) {
    throw InputError("boundary",
                     "the supports leave a rigid motion free, so there is no single static "
                     "solution; fix more sides or components");
  }
  const Phase phase("dualdyn::static_solution");
  const FieldAlgebra& algebra = system.algebra();
  const Field force = algebra.allocate("dualdyn::static_force");
  Field displacement = algebra.allocate("dualdyn::displacement");
  Loads loads(model, system);
  for (std::size_t term = 0; term < loads.size(); ++term)
    loads.add(term, loads.factor(term, time), force, displacement);
  if (!ConjugateGradients(algebra).solve(system.stiffness(), system.dual_mass(), force,
                                         displacement, 1e-13, 100'000 + 20 * algebra.size())) {
    throw NumericalError("the static solution did not converge");
  }
  return displacement;
}

}  // namespace dualdyn
