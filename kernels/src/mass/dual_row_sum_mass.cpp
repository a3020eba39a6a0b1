#include <algorithm>
#include <cmath>
#include <string>

#include <dualdyn/error.hpp>

#include "band/kronecker_solver.hpp"
#include "mass/free_entries.hpp"
#include "mass/schemes.hpp"
#include "mass/unfused_inverse_mass.hpp"

namespace dualdyn {
namespace {

class DualRowSumMass final : public UnfusedInverseMass {
 public:
  DualRowSumMass(const Space& space, Operator& consistent)
      : UnfusedInverseMass({space.points(), space.components()}),
        space_(space),
        duals_(make_dual_mass(space, {})),
        row_sums_(algebra().allocate("dualdyn::dual_row_sums")) {
    const Field masses = algebra().allocate("dualdyn::free_row_sums");
    set_free_entries("dualdyn::free_ones", space, algebra(), row_sums_,
                     [](Index, Index) { return 1.0; });
    consistent.add(1.0, row_sums_, masses, nullptr);
    duals_->apply(masses, row_sums_);
    inspect_row_sums();
  }

  void apply(const Field& momentum, const Field& velocity) override {
    static const std::string label = "dualdyn::divide_by_row_sums";
    duals_->apply(momentum, velocity);
    set_free_entries(label, space_, algebra(), velocity,
                     [&](Index i, Index) { return velocity(i) / row_sums_(i); });
  }

  bool symmetric() const override { return symmetric_; }

  void to_momentum(const Field& velocity) override {
    set_free_entries("dualdyn::times_row_sums", space_, algebra(), velocity,
                     [&](Index i, Index) { return velocity(i) * row_sums_(i); });
    const KroneckerFactors duals = space_.duals();
    for (int c = 0; c < space_.components(); ++c) {
      KroneckerSolver(space_.decouple(space_.condense(duals, c), c))
          .solve(velocity.data() + c * space_.points());
    }
  }

 private:
  /// The diagonal commutes with S̄ if it is constant along every direction in which S̄ has a band.
  void inspect_row_sums() {
    const KroneckerFactors duals = space_.duals();
    for (int c = 0; c < space_.components(); ++c) {
      const Box& free = space_.free_box(c);
      const double* sums = row_sums_.data() + c * space_.points();
      for_each_index(free, [&](const Index3& at) {
        const double sum = sums[flatten(at, space_.size())];
        if (!(sum > 0.0)) {
          throw InputError("scheme.mass",
                           "dual-row-sum gives this model a mass that is not positive; use "
                           "\"dual\", or refine the mesh");
        }
        Index3 corner = at;
        for (int d = 0; d < 3; ++d) corner[d] = duals[d].reach() > 0 ? free.begin[d] : at[d];
        if (std::abs(sums[flatten(corner, space_.size())] - sum) > 1e-10 * sum) symmetric_ = false;
      });
    }
    if (space_.squared_weight_tests()) symmetric_ = false;
  }

  const Space& space_;
  std::unique_ptr<InverseMass> duals_;
  Field row_sums_;
  bool symmetric_ = true;
};

}  // namespace

std::unique_ptr<InverseMass> make_dual_row_sum_mass(const Space& space, Operator& consistent) {
  return std::make_unique<DualRowSumMass>(space, consistent);
}

}  // namespace dualdyn
