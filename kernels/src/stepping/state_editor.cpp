#include "stepping/state_editor.hpp"

#include <cmath>

#include "algebra/conjugate_gradients.hpp"
#include "fields/joint_sums.hpp"

namespace dualdyn {
namespace {

void keep_fixed(const FieldAlgebra& algebra, const double* free, const double* before,
                double* field) {
  algebra.for_entries(
      "dualdyn::keep_fixed",
      KOKKOS_LAMBDA(Index i) { field[i] = free[i] != 0.0 ? field[i] : before[i]; });
}

}  // namespace

StateEditor::StateEditor(System& system)
    : system_(system),
      algebra_(system.algebra()),
      free_(to_device(free_ones(system.domain()))),
      displacement_before_(algebra_.allocate("dualdyn::displacement_before")),
      velocity_change_(algebra_.allocate("dualdyn::velocity_change")) {}

void StateEditor::edit(const Solver::Edit& edit, const Field& displacement, const Field& velocity) {
  algebra_.copy(displacement, displacement_before_);
  algebra_.copy(velocity, velocity_change_);
  system_.ranks().together([&] { edit(displacement, velocity); });
  mend(displacement, displacement_before_);
  mend(velocity, velocity_change_);
  algebra_.combine(1.0, velocity, -1.0, velocity_change_);
  if (!std::isfinite(algebra_.square(displacement) + algebra_.square(velocity)))
    throw InputError("the new displacement or velocity is not finite");
}

void StateEditor::undo(const Field& displacement) const {
  algebra_.copy(displacement_before_, displacement);
}

void StateEditor::mend(const Field& field, const Field& before) const {
  if (const Halo* halo = system_.halo()) halo->spread(field);
  if (system_.domain().has_joints()) equalise_joints(field);
  keep_fixed(algebra_, free_.data(), before.data(), field.data());
  if (system_.domain().slides().empty()) return;
  const HostArray<double> values = to_host(field);
  meet_slides(system_.domain(), values.data());
  write_back(values, field);
}

void StateEditor::equalise_joints(const Field& field) const {
  const Domain& domain = system_.domain();
  const HostArray<double> values = to_host(field);
  std::vector<const Joint*> joints;
  std::vector<double> firsts;
  for (const Joint& joint : domain.joints()) {
    const bool owns = domain.owns(joint);
    for (int c = 0; c < domain.components(); ++c)
      firsts.push_back(owns ? values(c * domain.points() + joint.copies.front()) : 0.0);
    joints.push_back(&joint);
  }
  if (!system_.ranks().alone())
    JointSums(system_.executor(), joints, domain.components()).complete(firsts);
  const double* first = firsts.data();
  for (const Joint* joint : joints) {
    for (int c = 0; c < domain.components(); ++c, ++first) {
      for (const Index point : joint->copies) values(c * domain.points() + point) = *first;
    }
  }
  write_back(values, field);
}

Field StateEditor::momentum_change() {
  Field momentum = algebra_.allocate("dualdyn::momentum_change");
  if (algebra_.square(velocity_change_) == 0.0) return momentum;
  if (!consistent_) consistent_ = system_.make_consistent_mass();
  if (system_.scheme().mass == Mass::dual_row_sum) {
    algebra_.copy(velocity_change_, momentum);
    to_dual_row_sum_momentum(algebra_, system_.domain(), *consistent_, momentum);
    return momentum;
  }
  const Field residual = algebra_.allocate("dualdyn::velocity_residual");
  algebra_.copy(velocity_change_, residual);
  const auto multiply = [&](const Field& in, const Field& out) {
    system_.inverse_mass().apply(in, out);
    return algebra_.dot(in, out);
  };
  const auto precondition = [&](const Field& in, const Field& out) {
    algebra_.set_zero(out);
    consistent_->add(1.0, in, out, {});
  };
  const double tolerance =
      system_.scheme().mass == Mass::consistent ? 10 * system_.scheme().tolerance : 1e-14;
  if (!ConjugateGradients(algebra_).iterate(multiply, precondition, residual, momentum, tolerance,
                                            20000))
    throw NumericalError("the momentum of the new velocity could not be found");
  return momentum;
}

}  // namespace dualdyn
