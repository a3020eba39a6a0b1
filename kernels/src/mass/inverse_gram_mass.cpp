#include <vector>

#include "kronecker/kronecker_solver.hpp"
#include "mass/schemes.hpp"
#include "mass/unfused_inverse_mass.hpp"

namespace dualdyn {
namespace {

/// Condensing supports out of an inverse is inverting what the supports leave.
std::vector<KroneckerSum> free_grams(const Domain& domain) {
  std::vector<KroneckerSum> sums;
  for (const Space& space : domain.spaces()) {
    const KroneckerFactors grams = space.grams();
    KroneckerSum& sum = sums.emplace_back(space, space.components());
    for (int c = 0; c < space.components(); ++c)
      sum.add_diagonal_block(c, space.decouple(grams, c));
  }
  return sums;
}

class InverseGramMass final : public UnfusedInverseMass {
 public:
  InverseGramMass(const FieldAlgebra& algebra, const Domain& domain,
                  const HostArray<double>& diagonal)
      : UnfusedInverseMass(algebra),
        diagonal_(to_device(on_free_entries("dualdyn::inverse_gram_diagonal", domain,
                                            [&](Index, Index point) { return diagonal(point); }))),
        solver_(algebra.executor(), free_grams(domain)) {}

  void apply(const Field& momentum, const Field& velocity) override {
    algebra().multiply(diagonal_, momentum, velocity);
    solver_.solve(velocity);
    algebra().multiply(diagonal_, velocity, velocity);
  }

 private:
  Field diagonal_;  // zero where fixed
  KroneckerSolver solver_;
};

}  // namespace

std::unique_ptr<InverseMass> make_inverse_gram_mass(const FieldAlgebra& algebra,
                                                    const Domain& domain, const Field& diagonal) {
  return std::make_unique<InverseGramMass>(algebra, domain, to_host(diagonal));
}

}  // namespace dualdyn
