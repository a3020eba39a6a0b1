#include "setup/lifting.hpp"

#include <algorithm>
#include <cmath>

#include <dualdyn/error.hpp>

#include "operators/schedule.hpp"
#include "setup/conjugate_gradients.hpp"
#include "setup/integrals.hpp"
#include "side_interpolation.hpp"

namespace dualdyn {

Lifting::Lifting(const Model& model, System& system)
    : model_(model),
      system_(system),
      domain_(system.domain()),
      algebra_(system.algebra()),
      owners_(domain_.entries(), nobody) {
  for (const Support& support : model.supports)
    claim(support.side, support.components, plain_support);
  for (std::size_t i = 0; i < model.prescribed_motions.size(); ++i) {
    const PrescribedMotion& motion = model.prescribed_motions[i];
    for (const Side& side : motion.sides) claim(side, motion.components, static_cast<int>(i));
  }
  share_claims();
  if (model.scheme.mass == Mass::row_sum) return;

  const HostArray<double> held =
      zeros_on_host("dualdyn::held", domain_.points(), domain_.components());
  for (Index i = 0; i < domain_.entries(); ++i) held(i) = owners_[i] == nobody ? 0.0 : 1.0;
  held_ = to_device(held);
  unsupported_ = system.make_dual_mass(Supports::ignored);
  std::vector<KroneckerSum> grams;
  for (const Space& space : domain_.spaces()) {
    KroneckerSum& sum = grams.emplace_back(space, space.components());
    for (int c = 0; c < space.components(); ++c) sum.add_diagonal_block(c, space.grams());
  }
  gram_ = make_band_sweep(system.executor(), "dualdyn::lift_gram", grams);
  const HostArray<double> scale = spline_integrals(domain_);
  const HostArray<double> masses = to_host(system.row_sum_masses());
  for (Index i = 0; i < domain_.points(); ++i) scale(i) = std::sqrt(masses(i) / scale(i));
  gram_scale_ = to_device(scale);
  if (model.scheme.mass != Mass::dual || model.scheme.corrections > 0)
    consistent_ = system.make_consistent_mass();
}

template <class Visit>
void Lifting::for_each_held_entry(const Side& side, const std::array<bool, 3>& components,
                                  const Visit& visit) const {
  const Space& space = domain_.spaces()[side.patch];
  const Box box = side_box(space.size(), side);
  for (int c = 0; c < domain_.components(); ++c) {
    if (!components[c]) continue;
    for_each_index(box, [&](const Index3& at) {
      visit(c, box.offset(at), space.entry(c, flatten(at, space.size())));
    });
  }
}

void Lifting::claim(const Side& side, const std::array<bool, 3>& components, int owner) {
  for_each_held_entry(side, components, [&](int, Index, Index entry) {
    if (owners_[entry] == nobody) owners_[entry] = owner;
  });
}

void Lifting::share_claims() {
  for (Index first = 0; first < domain_.entries(); first += domain_.points()) {
    for (const Joint& joint : domain_.joints()) {
      int owner = nobody;
      for (const Index point : joint.copies) {
        const int own = owners_[first + point];
        if (own != nobody && (owner == nobody || own < owner)) owner = own;
      }
      for (const Index point : joint.copies) owners_[first + point] = owner;
    }
  }
}

HostArray<double> Lifting::side_values(std::size_t motion, const VectorFunction& values) const {
  const PrescribedMotion& own = model_.prescribed_motions[motion];
  HostArray<double> field = zeros_on_host("dualdyn::lift", domain_.points(), domain_.components());
  std::vector<bool> given(domain_.entries());
  for (const Side& side : own.sides) {
    std::array<std::vector<double>, 3> coefficients;
    for_each_held_entry(side, own.components, [&](int c, Index place, Index entry) {
      if (place == 0)
        coefficients[c] = interpolate_on_side(domain_.spaces()[side.patch], side, values[c],
                                              "boundary.displacement");
      if (owners_[entry] != static_cast<int>(motion)) return;
      field(entry) = coefficients[c][place];
      given[entry] = true;
    });
  }
  for (Index first = 0; first < domain_.entries(); first += domain_.points()) {
    for (const Joint& joint : domain_.joints()) {
      double value = 0.0;
      for (const Index point : joint.copies)
        value = given[first + point] ? field(first + point) : value;
      for (const Index point : joint.copies) field(first + point) = value;
    }
  }
  return field;
}

void Lifting::extend_with_duals(const Field& shape, const Field& momentum) {
  const Field residual = algebra_.allocate("dualdyn::lift_residual");
  algebra_.copy(shape, residual);
  const auto multiply = [&](const Field& in, const Field& out) {
    unsupported_->apply(in, out);
    algebra_.multiply(held_, out, out);
    return algebra_.dot(in, out);
  };
  const auto precondition = [&](const Field& in, const Field& out) {
    gram_->run({in.data(), out.data(), 1.0, false, gram_scale_.data()});
    algebra_.multiply(held_, out, out);
  };
  if (!ConjugateGradients(algebra_).iterate(multiply, precondition, residual, momentum, 1e-13,
                                            20000))
    throw NumericalError("a prescribed motion could not be extended into the body");
  // The supports keep their values to the last bit.
  unsupported_->apply(momentum, residual);
  const Field at_supports = algebra_.allocate("dualdyn::lift_at_supports");
  algebra_.multiply(held_, residual, at_supports);
  algebra_.combine(-1.0, at_supports, 1.0, residual);
  algebra_.combine(1.0, residual, 1.0, shape);
  if (!consistent_) return;
  // For a smooth field U with these values, the lift is U - P̄ M U. Each correction of the dual mass
  // multiplies that by I - P̄ M once more.
  const int corrections = model_.scheme.corrections;
  InverseMass& mass = corrections > 0 ? system_.dual_mass() : system_.inverse_mass();
  for (int left = std::max(1, corrections); left >= 0; --left) {
    algebra_.set_zero(momentum);
    consistent_->add(1.0, shape, momentum, {});
    if (left > 0) mass.drift(-1.0, momentum, shape, nullptr);
  }
}

Lift Lifting::lift(std::size_t motion, const VectorFunction& values) {
  const HostArray<double> given = side_values(motion, values);
  if (unsupported_) {
    const Field shape = to_device(given);
    const Field momentum = algebra_.allocate("dualdyn::lift_momentum");
    extend_with_duals(shape, momentum);
    return {to_host(shape), to_host(momentum)};
  }
  const HostArray<double> masses = to_host(system_.row_sum_masses());
  const HostArray<double> momentum =
      allocate_on_host<double>("dualdyn::lift_momentum", domain_.entries());
  for (Index i = 0; i < domain_.entries(); ++i)
    momentum(i) = masses(i % domain_.points()) * given(i);
  return {given, momentum};
}

}  // namespace dualdyn
