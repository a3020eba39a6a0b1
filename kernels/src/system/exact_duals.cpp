#include "system/exact_duals.hpp"

#include "fields/integrals.hpp"
#include "mass/balance.hpp"

namespace dualdyn {
namespace {

KroneckerFactors grams_of(const Space& space, bool end_masses) {
  return end_masses ? space.grams_with_end_masses() : space.whole_grams();
}

}  // namespace

ExactDuals::ExactDuals(const FieldAlgebra& algebra, const Domain& domain, const Halo* halo,
                       const Field& masses, bool end_masses)
    : algebra_(algebra), domain_(domain), halo_(halo) {
  const auto balance = [&](bool with_ends) {
    return gram_balanced_diagonal(
        algebra.executor(),
        KroneckerLines(
            algebra.executor(), "dualdyn::balance_gram", LineAction::multiply, domain, 1,
            [&](const Space& space, int) { return grams_of(space, with_ends); }, false),
        masses, to_device(spline_integrals(domain)), halo, plain_diagonal_);
  };
  plain_diagonal_ = balance(false);
  diagonal_ = end_masses ? balance(true) : plain_diagonal_;
  work_ = algebra.allocate("dualdyn::line_work");
}

std::unique_ptr<InverseMass> ExactDuals::make_inverse(bool end_masses, Supports supports,
                                                      const SideMasses& side_masses) const {
  const auto factors = [&](const Space& space, int component) {
    KroneckerFactors grams = grams_of(space, end_masses);
    for (const auto& [side, masses] : side_masses) {
      BandMatrix& gram = grams[side.direction];
      const Index end = side.upper ? gram.size() - 1 : 0;
      if (side.patch == space.number()) gram.at(end, end) += masses[component];
    }
    return grams;
  };
  // Condensing supports out of an inverse is inverting what the supports leave.
  return make_inverse_gram_mass(
      {algebra_.executor(), "dualdyn::gram_solve", LineAction::solve, domain_, domain_.components(),
       factors, supports == Supports::held},
      end_masses ? diagonal_ : plain_diagonal_, work_, halo_);
}

}  // namespace dualdyn
