#include "forces/internal_force.hpp"

#include <array>
#include <vector>

#include "plasticity.hpp"

namespace dualdyn {
namespace {

class DampedInternalForce final : public Force {
 public:
  DampedInternalForce(const FieldAlgebra& algebra, Operator& stiffness, double beta)
      : Force({}),
        algebra_(algebra),
        stiffness_(stiffness),
        beta_(beta),
        forces_{algebra.allocate("dualdyn::internal_force"),
                algebra.allocate("dualdyn::internal_force")},
        drag_(algebra.allocate("dualdyn::viscous_force")) {
    traits_.needs_velocity = traits_.has_memory = true;
  }

  void add(const ForceState& state, const double* /*time_factors*/, double scale, const Field& out,
           const ForceSums& sums) override {
    algebra_.set_zero(present_force());
    stiffness_.add_in_step(1.0, state.displacement, present_force(), sums.readings,
                           state.increment());
    const double factor = beta_ / state.step_behind;
    const double* velocity = state.velocity.data();
    const double* present = present_force().data();
    const double* previous = previous_force().data();
    double* kept_drag = drag_.data();
    double* result = out.data();
    const double weight = -scale;
    algebra_.add_sum(
        "dualdyn::viscous_kick", sums.power.loss, KOKKOS_LAMBDA(Index i) {
          const double drag = factor * (present[i] - previous[i]);
          result[i] += weight * (present[i] + drag);
          kept_drag[i] = drag;
          return drag * velocity[i];
        });
  }

  void add_power(const Field& velocity, const PowerSums& power) const override {
    algebra_.add_dot(drag_, velocity, power.loss);
  }

  void commit() override { present_ = 1 - present_; }

  void recall(const Field& displacement) override {
    algebra_.set_zero(previous_force());
    stiffness_.add(1.0, displacement, previous_force(), {});
  }

  void visit_state(StateVisitor& visit) override {
    visit.field("internal_force", previous_force(), Copies::add_up);
  }

 private:
  const Field& present_force() const { return forces_[present_]; }
  const Field& previous_force() const { return forces_[1 - present_]; }

  FieldAlgebra algebra_;
  Operator& stiffness_;
  double beta_;
  std::array<Field, 2> forces_;  // f_int now and a step ago, which trade places
  int present_ = 0;
  Field drag_;  // β ḟ_int, kept for its power with the next velocity
};

}  // namespace

std::unique_ptr<Force> make_damped_internal_force(const FieldAlgebra& algebra, Operator& stiffness,
                                                  double beta) {
  return std::make_unique<DampedInternalForce>(algebra, stiffness, beta);
}

void MaterialHistory::begin(const Field& displacement, const Field& scratch) {
  if (std::exchange(has_begun_, true)) forget();
  stiffness_.add_in_step(0.0, displacement, scratch, {}, {HUGE_VAL, true});
}

void MaterialHistory::forget() const {
  std::vector<InternalVariables> all;
  stiffness_.list_variables(all);
  HostMirror mirror(HostMirror::writes);
  for (const InternalVariables& part : all) {
    const MaterialField& material = part.space->material();
    double* numbers = mirror.of(part.numbers);
    part.for_each_point([&](const Index3& at, const Point& position) {
      for (int n = 0; n < part.count; ++n)
        numbers[part.place(at, n)] =
            part.grid.is_second ? 0.0 : initial_variable(material, position, n);
    });
  }
  mirror.finish();
}

}  // namespace dualdyn
