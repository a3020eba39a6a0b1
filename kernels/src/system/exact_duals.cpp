#include "system/exact_duals.hpp"

#include "fields/integrals.hpp"
#include "mass/balance.hpp"

namespace dualdyn {

ExactDuals::ExactDuals(const FieldAlgebra& algebra, const Domain& domain, const Halo* halo,
                       const Field& masses, bool end_masses)
    : algebra_(algebra), domain_(domain), halo_(halo) {
  const auto balance = [&](bool with_ends) {
    return gram_balanced_diagonal(algebra.executor(), lines(LineAction::multiply, 1, with_ends),
                                  masses, to_device(spline_integrals(domain)), halo,
                                  plain_diagonal_);
  };
  plain_diagonal_ = balance(false);
  diagonal_ = end_masses ? balance(true) : plain_diagonal_;
  work_ = algebra.allocate("dualdyn::line_work");
}

KroneckerLines ExactDuals::lines(LineAction action, int components, bool end_masses) const {
  const bool solves = action == LineAction::solve;
  const auto factors = [&](const Space& space) {
    return end_masses ? space.grams_with_end_masses() : space.whole_grams();
  };
  // Condensing supports out of an inverse is inverting what the supports leave.
  return {algebra_.executor(),
          solves ? "dualdyn::gram_solve" : "dualdyn::balance_gram",
          action,
          domain_,
          components,
          factors,
          solves};
}

std::unique_ptr<InverseMass> ExactDuals::make_inverse(bool end_masses) const {
  return make_inverse_gram_mass(lines(LineAction::solve, domain_.components(), end_masses),
                                end_masses ? diagonal_ : plain_diagonal_, work_, halo_);
}

}  // namespace dualdyn
