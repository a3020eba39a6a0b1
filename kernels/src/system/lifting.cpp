#include "system/lifting.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include <dualdyn/error.hpp>

#include "algebra/conjugate_gradients.hpp"
#include "fields/integrals.hpp"
#include "side_interpolation.hpp"

namespace dualdyn {

Lifting::Lifting(const Model& model, System& system)
    : model_(model),
      system_(system),
      domain_(system.domain()),
      algebra_(system.algebra()),
      holds_(domain_.patches().size()) {
  for (const Support& support : model.supports)
    holds_[support.side.patch].push_back({plain_support, support.side, support.components});
  for (std::size_t i = 0; i < model.prescribed_motions.size(); ++i) {
    const PrescribedMotion& motion = model.prescribed_motions[i];
    for (const Side& side : motion.sides)
      holds_[side.patch].push_back({static_cast<int>(i), side, motion.components});
  }
  if (model.scheme.mass == Mass::row_sum) return;

  const HostArray<double> held =
      zeros_on_host("dualdyn::held", domain_.points(), domain_.components());
  for_each_claim([&](int c, Index point, const Claim&) { held(c * domain_.points() + point) = 1; });
  held_ = to_device(held);
  // A lift of approximate duals is far from orthogonal in a mass with end masses.
  const bool exact = model.scheme.end_masses || system.curved_mass() != nullptr;
  unsupported_ =
      exact ? system.make_unsupported_exact_duals() : system.make_dual_mass(Supports::ignored);
  std::vector<KroneckerSum> grams;
  for (const Space& space : domain_.spaces()) {
    KroneckerSum& sum = grams.emplace_back(space, space.components());
    for (int c = 0; c < space.components(); ++c) sum.add_diagonal_block(c, space.grams());
  }
  gram_ = make_band_product(system.executor(), "dualdyn::lift_gram", grams);
  const HostArray<double> scale = spline_integrals(domain_);
  const HostArray<double> masses = to_host(system.row_sum_masses());
  for (Index i = 0; i < domain_.points(); ++i) scale(i) = std::sqrt(masses(i) / scale(i));
  gram_scale_ = to_device(scale);
  if (!exact && (model.scheme.mass != Mass::dual || model.scheme.corrections > 0))
    consistent_ = system.make_consistent_mass();
}

Lifting::Claim Lifting::claim_on(const Place& place, int component) const {
  const Index3& size = domain_.patches()[place.patch].size();
  for (const Hold& hold : holds_[place.patch]) {
    if (hold.components[component] && side_box(size, hold.side).contains(place.at))
      return {hold.owner, hold.side, place.at};
  }
  return {};
}

template <class Visit>
void Lifting::for_each_claim(const Visit& visit) const {
  for (int c = 0; c < domain_.components(); ++c) {
    for (const Space& space : domain_.spaces()) {
      for (const Hold& hold : holds_[space.number()]) {
        if (!hold.components[c]) continue;
        for_each_index(space.stored_on(hold.side), [&](const Index3& at) {
          visit(c, space.field_point(at), claim_on({space.number(), at}, c));
        });
      }
    }
    for (const Joint& joint : domain_.joints()) {
      Claim first;
      for (const Place& place : joint.places) {
        const Claim own = claim_on(place, c);
        if (own.owner != nobody && (first.owner == nobody || own.owner < first.owner)) first = own;
      }
      if (first.owner == nobody) continue;
      for (const Index point : joint.copies) visit(c, point, first);
    }
  }
}

HostArray<double> Lifting::side_values(std::size_t motion, const VectorFunction& values) const {
  HostArray<double> field = zeros_on_host("dualdyn::lift", domain_.points(), domain_.components());
  std::map<std::array<int, 4>, std::vector<double>> interpolated;
  for_each_claim([&](int c, Index point, const Claim& claim) {
    double& entry = field(c * domain_.points() + point) = 0.0;
    if (claim.owner != static_cast<int>(motion)) return;
    const Side& side = claim.side;
    const Space& patch = domain_.patches()[side.patch];
    std::vector<double>& on_side =
        interpolated[{side.patch, side.direction, side.upper ? 1 : 0, c}];
    if (on_side.empty())
      on_side = interpolate_on_side(patch, side, values[c], "boundary.displacement");
    entry = on_side[side_box(patch.size(), side).offset(claim.at)];
  });
  meet_slides(domain_, field.data());
  return field;
}

void Lifting::keep_held(const Field& in, const Field& out) const {
  if (domain_.slides().empty()) return algebra_.multiply(held_, in, out);
  std::vector<double> normal_parts;
  const HostArray<double> given = to_host(in);
  for (const Slide& slide : domain_.slides()) {
    for (const Index copy : slide.copies)
      normal_parts.push_back(slide_product(domain_, slide.free, copy, given.data()));
  }
  algebra_.multiply(held_, in, out);
  const HostArray<double> kept = to_host(out);
  const double* part = normal_parts.data();
  for (const Slide& slide : domain_.slides()) {
    for (const Index copy : slide.copies) {
      for (int c = 0; c < domain_.components(); ++c)
        kept(c * domain_.points() + copy) += *part * slide.free[c];
      ++part;
    }
  }
  write_back(kept, out);
}

void Lifting::extend_with_duals(const Field& shape, const Field& momentum) {
  const Field residual = algebra_.allocate("dualdyn::lift_residual");
  algebra_.copy(shape, residual);
  const auto multiply = [&](const Field& in, const Field& out) {
    unsupported_->apply(in, out);
    keep_held(out, out);
    return algebra_.dot(in, out);
  };
  const auto precondition = [&](const Field& in, const Field& out) {
    gram_->run({in.data(), out.data(), 1.0, false, gram_scale_.data()});
    keep_held(out, out);
  };
  if (!ConjugateGradients(algebra_).iterate(multiply, precondition, residual, momentum, 1e-13,
                                            20000))
    throw NumericalError("a prescribed motion could not be extended into the body");
  // The supports keep their values to the last bit.
  unsupported_->apply(momentum, residual);
  const Field at_supports = algebra_.allocate("dualdyn::lift_at_supports");
  keep_held(residual, at_supports);
  algebra_.combine(-1.0, at_supports, 1.0, residual);
  algebra_.combine(1.0, residual, 1.0, shape);
  if (const CurvedMass* curved = system_.curved_mass()) {
    algebra_.set_zero(residual);
    curved->add(1.0, shape, residual);
    algebra_.combine(1.0, residual, 1.0, momentum);
    system_.uncorrected_mass().add(-1.0, residual, shape, nullptr);
  }
  if (!consistent_) return;
  // For a smooth field U with these values, the lift is U - P̄ M U. Each correction of the dual mass
  // multiplies that by I - P̄ M once more.
  const int corrections = model_.scheme.mass == Mass::dual ? model_.scheme.corrections : 0;
  InverseMass& mass = corrections > 0 ? system_.dual_mass() : system_.inverse_mass();
  for (int left = std::max(1, corrections); left >= 0; --left) {
    algebra_.set_zero(momentum);
    consistent_->add(1.0, shape, momentum, {});
    if (left > 0) mass.add(-1.0, momentum, shape, nullptr);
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
  const HostArray<double> masses = to_host(system_.mass_shares());
  const HostArray<double> momentum =
      allocate_on_host<double>("dualdyn::lift_momentum", domain_.entries());
  for (Index i = 0; i < domain_.entries(); ++i)
    momentum(i) = masses(i % domain_.points()) * given(i);
  return {given, momentum};
}

}  // namespace dualdyn
