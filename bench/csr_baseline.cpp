#include "csr_baseline.hpp"

#include <Eigen/SparseCore>

#include <dualdyn/error.hpp>

#include "statics/assembly.hpp"
#include "stepping/properties.hpp"
#include "system/system.hpp"

namespace dualdyn {

struct CsrBaseline::State {
  CsrMatrix matrix;
  Eigen::VectorXd step_over_mass;  // zero where fixed
  Eigen::VectorXd displacement;
  Eigen::VectorXd velocity;
  Eigen::VectorXd force;
  double step = 0.0;

  void multiply() {
    const Index size = displacement.size();
    force.noalias() = Eigen::Map<const Eigen::SparseMatrix<double, Eigen::RowMajor, int>>(
                          size, size, matrix.starts.back(), matrix.starts.data(),
                          matrix.columns.data(), matrix.values.data()) *
                      displacement;
  }
};

CsrBaseline::CsrBaseline(const Model& model) : state_(std::make_unique<State>()) {
  Eigen::setNbThreads(worker_count());
  System system(model);
  const Space& space = system.domain().spaces().front();
  State& state = *state_;
  state.matrix = assemble(system.algebra(), system.domain(), system.stiffness());
  state.step = 0.9 * find_properties(model, system).critical_step;  // row sums allow a longer one
  state.step_over_mass = state.velocity = state.force = Eigen::VectorXd::Zero(space.dofs());
  const HostArray<double> masses = to_host(system.row_sum_masses());
  for (int c = 0; c < space.components(); ++c) {
    for_each_index(space.free_box(c), [&](const Index3& at) {
      const Index point = flatten(at, space.size());
      state.step_over_mass[c * space.points() + point] = state.step / masses(point);
    });
  }

  // The baseline counts only if it is the same operator.
  const Field start = system.algebra().allocate("dualdyn::baseline_start");
  const Field expected = system.algebra().allocate("dualdyn::baseline_force");
  system.algebra().set_random(1, start);
  system.stiffness().add(1.0, start, expected, {});
  state.displacement = Eigen::VectorXd::Map(to_host(start).data(), space.dofs());
  state.multiply();
  if (!state.force.isApprox(Eigen::VectorXd::Map(to_host(expected).data(), space.dofs()), 1e-12)) {
    throw NumericalError("the assembled stiffness differs from the matrix-free one");
  }
}

CsrBaseline::~CsrBaseline() = default;

Index CsrBaseline::dofs() const {
  return state_->displacement.size();
}

double CsrBaseline::matrix_bytes() const {
  return static_cast<double>(state_->matrix.values.size() * (sizeof(double) + sizeof(int)));
}

void CsrBaseline::step() {
  state_->multiply();
  state_->velocity -= state_->step_over_mass.cwiseProduct(state_->force);
  state_->displacement += state_->step * state_->velocity;
}

}  // namespace dualdyn
