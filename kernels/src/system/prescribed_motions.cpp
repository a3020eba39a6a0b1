#include "system/prescribed_motions.hpp"

#include <cmath>

#include "system/lifting.hpp"
#include "system/reaction_moments.hpp"

namespace dualdyn {
namespace {

/// For each component, the lift of 1 on the sides of a motion.
std::vector<SparseVector> unit_lifts(Lifting& lifting, const Domain& domain, std::size_t motion) {
  std::vector<SparseVector> lifts;
  // Only slides mix the components.
  if (domain.slides().empty()) {
    const Lift ones = lifting.lift(motion, VectorFunction(domain.components(), 1.0));
    for (Index first = 0; first < domain.entries(); first += domain.points())
      lifts.push_back(SparseVector::of(ones.shape.data(), first, first + domain.points()));
    return lifts;
  }
  for (int c = 0; c < domain.components(); ++c) {
    VectorFunction unit(domain.components());
    unit[c] = 1.0;
    lifts.push_back(SparseVector::of(lifting.lift(motion, unit).shape.data(), 0, domain.entries()));
  }
  return lifts;
}

}  // namespace

PrescribedMotions::PrescribedMotions(const Model& model, System& system, bool with_moments)
    : executor_(&system.executor()) {
  const Domain& domain = system.domain();
  std::vector<SparseVector> totals;
  std::vector<SparseVector> momenta;
  if (!model.prescribed_motions.empty()) {
    const Phase phase("dualdyn::setup_motions");
    Lifting lifting(model, system);
    for (std::size_t i = 0; i < model.prescribed_motions.size(); ++i) {
      const PrescribedMotion& motion = model.prescribed_motions[i];
      for (const PrescribedMotion::Term& term : motion.terms) {
        const Lift lift = lifting.lift(i, term.displacement);
        shapes_.push_back(SparseVector::of(lift.shape.data(), 0, domain.entries()));
        momenta.push_back(SparseVector::of(lift.momentum.data(), 0, domain.entries()));
        terms_.push_back({{"boundary", term.time}, FieldTerm(shapes_.back())});
      }
      for (SparseVector& total : unit_lifts(lifting, domain, i)) totals.push_back(std::move(total));
    }
    shapes_.insert(shapes_.end(), totals.begin(), totals.end());
    force_functionals_ = static_cast<Index>(shapes_.size());
    if (with_moments) add_rotations(model, lifting, domain);
  }
  for (const SparseVector& shape : shapes_) {
    for (const SparseVector& momentum : momenta) masses_.push_back(shape.dot(momentum));
  }
  executor_->ranks().sum(masses_.data(), static_cast<Index>(masses_.size()));
  set_functionals();
}

void PrescribedMotions::add_rotations(const Model& model, Lifting& lifting, const Domain& domain) {
  Index first_term = 0;
  for (std::size_t i = 0; i < model.prescribed_motions.size(); ++i) {
    const PrescribedMotion& motion = model.prescribed_motions[i];
    const auto add_arm = [&](const VectorFunction& arm, Index term) {
      int axis = 3 - moment_axes(model);
      for (const VectorFunction& rotation : rotations_of(arm)) {
        shapes_.push_back(
            SparseVector::of(lifting.lift(i, rotation).shape.data(), 0, domain.entries()));
        rotations_.push_back({i, axis++, term});
      }
    };
    const bool is_known = has_moment(model, motion);
    zero_moments_.push_back(is_known ? Point{} : Point{NAN, NAN, NAN});
    if (is_known) add_arm(position_arm(domain.components()), -1);
    for (const PrescribedMotion::Term& term : motion.terms) {
      if (is_known && !is_linear(model)) add_arm(term.displacement, first_term);
      ++first_term;
    }
  }
}

void PrescribedMotions::find_moments(const double* forces, double time,
                                     std::vector<Point>& moments) const {
  moments = zero_moments_;
  for (const Rotation& rotation : rotations_)
    moments[rotation.motion][rotation.axis] +=
        *forces++ * (rotation.term < 0 ? 1.0 : factor(rotation.term)(time));
}

void PrescribedMotions::set_functionals() {
  // Round-off in the lifts must not show as a drift of the energy.
  for (Index i = 0; i < size(); ++i) {
    for (Index j = 0; j < i; ++j) masses_[i * size() + j] = masses_[j * size() + i];
  }
  functionals_.emplace(*executor_, shapes_);
}

void PrescribedMotions::add_to_mass(const FieldAlgebra& algebra,
                                    const std::function<void(const Field&, const Field&)>& add,
                                    InverseMass& inverse) {
  if (shapes_.empty()) return;
  const Field shape = algebra.allocate("dualdyn::lift");
  const Field momentum = algebra.allocate("dualdyn::lift_momentum");
  for (Index i = 0; i < static_cast<Index>(shapes_.size()); ++i) {
    algebra.set_zero(shape);
    algebra.set_zero(momentum);
    FieldTerm(shapes_[i]).add(*executor_, 1.0, shape);
    add(shape, momentum);
    const std::vector<double> products = functionals_->read(momentum);
    for (Index term = 0; term < size(); ++term) masses_[i * size() + term] += products[term];
    // That keeps it orthogonal to the free fields.
    inverse.add(-1.0, momentum, shape, nullptr);
    shapes_[i] = SparseVector::of(to_host(shape).data(), 0, algebra.size());
    if (i < size()) terms_[i].lift = FieldTerm(shapes_[i]);
  }
  set_functionals();
}

void PrescribedMotions::plan_run(const Model& model, double end, double step) {
  auto own = terms_.begin();
  for (const PrescribedMotion& motion : model.prescribed_motions) {
    for (const PrescribedMotion::Term& term : motion.terms)
      (own++)->factor = {"boundary", until(term.time, end, step)};
  }
}

void PrescribedMotions::add(const double* factors, double scale, const Field& field) const {
  for (Index term = 0; term < size(); ++term)
    terms_[term].lift.add(*executor_, scale * factors[term], field);
}

Field PrescribedMotions::displacement_at(const FieldAlgebra& algebra, double time) const {
  if (terms_.empty()) return {};
  Field displacement = algebra.allocate("dualdyn::state");
  for (const Term& term : terms_) term.lift.add(*executor_, term.factor(time), displacement);
  return displacement;
}

double PrescribedMotions::inertia(Index functional, const double* factors) const {
  double sum = 0.0;
  for (Index term = 0; term < size(); ++term)
    sum += masses_[functional * size() + term] * factors[term];
  return sum;
}

}  // namespace dualdyn
