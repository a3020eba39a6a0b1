#include <string>
#include <utility>
#include <vector>

#include "band/kronecker_solver.hpp"
#include "mass/free_entries.hpp"
#include "mass/schemes.hpp"
#include "mass/unfused_inverse_mass.hpp"

namespace dualdyn {
namespace {

class InverseGramMass final : public UnfusedInverseMass {
 public:
  InverseGramMass(const Space& space, Field diagonal)
      : UnfusedInverseMass({space.points(), space.components()}),
        space_(space),
        diagonal_(std::move(diagonal)) {
    // Condensing supports out of an inverse is inverting what the supports leave.
    const KroneckerFactors grams = space.grams();
    for (int c = 0; c < space.components(); ++c) solvers_.emplace_back(space.decouple(grams, c));
  }

  void apply(const Field& momentum, const Field& velocity) override {
    scale(momentum, velocity);
    for (int c = 0; c < space_.components(); ++c)
      solvers_[c].solve(velocity.data() + c * space_.points());
    scale(velocity, velocity);
  }

 private:
  void scale(const Field& in, const Field& out) const {
    static const std::string label = "dualdyn::inverse_gram_scale";
    set_free_entries(label, space_, algebra(), out,
                     [&](Index i, Index point) { return diagonal_(point) * in(i); });
  }

  const Space& space_;
  Field diagonal_;
  std::vector<KroneckerSolver> solvers_;
};

}  // namespace

std::unique_ptr<InverseMass> make_inverse_gram_mass(const Space& space, const Field& diagonal) {
  return std::make_unique<InverseGramMass>(space, diagonal);
}

}  // namespace dualdyn
